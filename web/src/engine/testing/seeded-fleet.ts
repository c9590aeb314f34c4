import { Random } from '../../../../demo/fleet/random.ts';

/** What a cause can be planted in, by the name that the explanation gives it. */
const PLANTABLE = [
  'spec hash',
  'program',
  'tenant',
  'label branch',
  'image digest',
  'policy pack',
  'DNS answer for api.example.com',
];

const BEGAN = Date.UTC(2026, 11, 1);
const LOST_ENDS = 0.1;

export type Traits = Record<string, string>;

/** One run's events, in the supervisor's shapes. With `isEndLost`, nothing after the launch arrives. */
export function runEvents(
  cellId,
  place: number,
  traits: Traits,
  { exitCode = 0, tookMs = 100, isEndLost = false } = {},
) {
  const labels = { branch: traits['label branch'], commit: `commit-${place}`, ...traits.labels };
  const about = {
    cellId,
    specId: cellId,
    runId: 'run-local-001',
    correlation: { tenantId: traits.tenant, labels },
  };
  const hash = traits['spec hash'];
  const address = traits['DNS answer for api.example.com'];
  const steps = [
    ['observability.v1.network_scope', { egressRuleCount: 1 }],
    [
      'observability.v1.dns_target_set',
      { fqdn: 'declared-egress.trust.cellos.internal', currentDigest: `parsed-${hash}` },
    ],
    ['lifecycle.v1.started', { ttlSeconds: 60, specHash: hash, rootfsDigestSha256: traits['image digest'] }],
    ['observability.v1.dns_resolution', { fqdn: 'api.example.com', targets: address ? [{ address }] : [] }],
    ['observability.v1.process_spawned', { program: traits.program }],
    ['command.v1.completed', { exitCode, durationMs: tookMs, argv: traits.argv }],
    ['compliance.v1.summary', { commandExitCode: exitCode, policyPackId: traits['policy pack'] }],
    [
      'lifecycle.v1.destroyed',
      exitCode
        ? { outcome: 'failed', reason: `command exited with status ${exitCode}` }
        : { outcome: 'succeeded' },
    ],
  ];
  return steps.slice(0, isEndLost ? 5 : undefined).map(([kind, data], step) => ({
    specversion: '1.0',
    id: `${cellId}-${place}-${step}`,
    source: 'cellos-supervisor',
    type: `dev.cellos.events.cell.${kind}`,
    time: new Date(BEGAN + place * 120_000 + (step > 4 ? tookMs : 0)).toISOString(),
    data: { ...about, ...data },
  }));
}

/**
 * 100 to 300 runs, whose seven traits are drawn apart from 2 to 6 values each. They fail 3% to 15% of
 * the time. With `isPlanted`, those with one value of one trait fail 50% to 90% of the time instead.
 */
export function seededFleet(seed: number, isPlanted: boolean) {
  const random = new Random(seed);
  const sizes = PLANTABLE.map(() => random.between(2, 7));
  const cause = { name: PLANTABLE[seed % PLANTABLE.length], value: `v${seed % PLANTABLE.length}-0` };
  const [usualRate, plantedRate] = [0.03 + 0.12 * random.fraction(), 0.5 + 0.4 * random.fraction()];
  const hasOwnCells = random.chance(0.5);
  const events = Array.from({ length: random.between(100, 301) }, (_, place) => {
    const traits = Object.fromEntries(
      PLANTABLE.map((name, at) => [name, `v${at}-${random.between(0, sizes[at])}`]),
    );
    const rate = isPlanted && traits[cause.name] === cause.value ? plantedRate : usualRate;
    const result = {
      exitCode: random.chance(rate) ? random.between(1, 4) : 0,
      isEndLost: random.chance(LOST_ENDS),
    };
    return runEvents(hasOwnCells ? `job-${place}` : 'job', place, traits, result);
  }).flat();
  return { events, cause };
}
