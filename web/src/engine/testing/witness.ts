import fc from 'fast-check';

const PREFIX = 'dev.cellos.events.cell.';
const RULES = 'observability.v1.network_enforcement';
const START = Date.UTC(2026, 11, 1);

const FATES = ['passes', 'exits', 'lacks-secret', 'exports', 'fails-export', 'outlives-ttl'] as const;

export const plannedRun = fc.record({
  cell: fc.constantFrom('a', 'a', 'b'),
  /** After the run before it began. Many overlap. */
  afterMs: fc.oneof(fc.integer({ min: 20, max: 200 }), fc.integer({ min: 200, max: 90_000 })),
  durationMs: fc.integer({ min: 3, max: 900 }),
  fate: fc.constantFrom(...FATES, 'passes', 'exits'),
  exitCode: fc.integer({ min: 1, max: 3 }),
  /** It reports its network rules, with the exit code, just before the command's end. */
  hasRules: fc.boolean(),
  /** How many of its last events never reach the broker. */
  lostTail: fc.oneof({ weight: 2, arbitrary: fc.constant(0) }, fc.integer({ min: 1, max: 7 })),
  /** One event from its middle that is lost, and one that is stored twice. */
  lostOne: fc.option(fc.integer({ min: 1, max: 7 }), { freq: 2 }),
  repeated: fc.option(fc.nat(8), { freq: 2 }),
});
export type PlannedRun = typeof plannedRun extends fc.Arbitrary<infer Plan> ? Plan : never;

function scriptOf({ cell, fate, durationMs, exitCode, hasRules }: PlannedRun, startId: string) {
  const digest = `sha256:${cell}`;
  const steps: [kind: string, afterMs: number, data?: object][] = [
    ['observability.v1.network_scope', 0],
    [
      'observability.v1.dns_target_set',
      1,
      { fqdn: 'declared-egress.trust.cellos.internal', currentDigest: digest },
    ],
  ];
  const isKilled = fate === 'outlives-ttl';
  const spawnError = isKilled ? 'cell killed by TTL watchdog after 2000 ms (ttl_seconds=2)' : undefined;
  const code = fate === 'lacks-secret' ? undefined : isKilled ? -1 : fate === 'exits' ? exitCode : 0;
  const took = isKilled ? 2000 : durationMs;
  const reason = {
    exits: `command exited with status ${exitCode}`,
    'lacks-secret': 'secret DB unresolvable via env broker',
    'fails-export': 'export sink: disk full',
    'outlives-ttl': `command spawn: ${spawnError}`,
  }[fate as string];
  if (code !== undefined) {
    steps.push(
      [
        'lifecycle.v1.started',
        1,
        { ttlSeconds: 2, specHash: cell + (fate.includes('export') ? '-exports' : '') },
      ],
      ['observability.v1.container_security', 0],
      ['observability.v1.process_spawned', 1],
    );
    if (hasRules) steps.push([RULES, took + 1, { commandExitCode: code, spawnError }]);
    steps.push([
      'command.v1.completed',
      hasRules ? 0 : took + 1,
      { exitCode: code, durationMs: took, spawnError },
    ]);
  }
  if (fate.includes('export')) {
    const provenance = { parent: startId, parentType: `${PREFIX}lifecycle.v1.started` };
    steps.push(
      ['observability.v1.fs_touch', 0],
      [`export.v2.${reason ? 'failed' : 'completed'}`, 4, { reason, provenance }],
    );
  }
  steps.push(
    ['compliance.v1.summary', 1, { commandExitCode: code }],
    ['authority.v1.homeostasis', 0, { specHash: digest }],
    ['lifecycle.v1.destroyed', 1, { outcome: reason ? 'failed' : 'succeeded', reason }],
  );
  return { steps, outcome: reason ? 'failed' : 'succeeded' };
}

/**
 * Supervisors that share one run id, and a broker that loses and repeats their events. It shares no
 * code with the page, and keeps its own account of what each run did and what the stream shows of it.
 */
export function witness(plans: readonly PlannedRun[]) {
  const sent = [];
  let beganAt = START;
  const runs = plans.map((plan, n) => {
    beganAt += plan.afterMs;
    const { steps, outcome } = scriptOf(plan, `${n}-2`);
    const kept = [];
    let time = beganAt;
    for (const [place, [kind, afterMs, data]] of steps.entries()) {
      time += afterMs;
      if (place > 0 && (place >= steps.length - plan.lostTail || place === plan.lostOne)) continue;
      const event = {
        id: `${n}-${place}`,
        source: 'cellos-supervisor',
        type: PREFIX + kind,
        time: new Date(time).toISOString(),
        data: { cellId: plan.cell, specId: plan.cell, runId: 'run-local-001', ...data },
      };
      kept.push(event);
      sent.push({ event, arrivesAt: time });
      if (place === plan.repeated) sent.push({ event, arrivesAt: time + 3000 });
    }
    const shows = ({ type, data }) =>
      type.endsWith('.failed') || data.outcome || data.exitCode || data.commandExitCode;
    const showsGoodExit = ({ data }) => (data.exitCode ?? data.commandExitCode) === 0;
    // Alone, a report of rules could be that of any run under way.
    const telling = kept.filter(({ type }) => !type.endsWith(RULES));
    return {
      firstId: `${n}-0`,
      ids: kept.map(({ id }) => id),
      outcome,
      isEndSeen: kept.at(-1).data.outcome !== undefined,
      /** Its own events leave no doubt of the result. */
      isProven: telling.some(shows) || (plan.fate === 'passes' && telling.some(showsGoodExit)),
      /** Its command succeeded, and all word of the failed export was lost. */
      isMisleading: outcome === 'failed' && kept.some(showsGoodExit) && !kept.some(shows),
    };
  });
  const events = sent.sort((a, b) => a.arrivesAt - b.arrivesAt).map(({ event }) => event);
  return { runs, events, endsAt: beganAt + 100_000 };
}
