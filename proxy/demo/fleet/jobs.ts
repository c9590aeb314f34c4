import type { Run } from '../events.ts';
import { redacted, signed } from '../sinks.ts';
import { agent7, ci, inData, inSource, scheduler } from './principals.ts';
import type { Dress, Stage } from './stage.ts';

interface Kind {
  name: string;
  seconds: [number, number];
  run: Omit<Run, 'cellId'>;
  dress?: Dress;
}

const tenant = (tenantId: string): Pick<Run, 'correlation'> => ({ correlation: { tenantId } });

const BUILD: Kind = {
  name: 'build',
  seconds: [40, 200],
  run: {
    argv: ['/usr/bin/cargo', 'build', '--release'],
    egress: ['packages.example.com'],
    secret: { name: 'REGISTRY_TOKEN', delivery: 'runtimeLeasedBroker' },
    artifact: { name: 'shop.tar.zst' },
    ...tenant('acme'),
  },
  dress: inSource(ci),
};

const TEST: Kind = {
  name: 'test',
  seconds: [15, 120],
  run: { argv: ['/usr/bin/pytest', '-q', 'tests/'], ...tenant('acme') },
};

const KINDS: [Kind, ...Kind[]] = [
  BUILD,
  BUILD,
  TEST,
  TEST,
  TEST,
  { name: 'lint', seconds: [2, 12], run: { argv: ['/usr/bin/ruff', 'check', '.'], ...tenant('acme') } },
  {
    name: 'thumbnail',
    seconds: [1, 8],
    run: { argv: ['/usr/bin/vips', 'thumbnail', 'in.jpg', 'out.webp', '640'], ...tenant('globex') },
  },
  {
    name: 'transcode',
    seconds: [30, 150],
    run: {
      argv: ['/usr/bin/ffmpeg', '-i', 'in.mov', 'out.mp4'],
      artifact: { name: 'out.mp4' },
      ...tenant('globex'),
    },
  },
  {
    name: 'agent-task',
    seconds: [10, 90],
    run: {
      argv: ['/usr/bin/python3', 'task.py'],
      egress: ['llm.example.com'],
      secret: { name: 'LLM_API_KEY', delivery: 'env' },
      ...tenant('acme'),
    },
    dress: inData(agent7),
  },
  {
    name: 'invoice',
    seconds: [3, 20],
    run: { argv: ['/opt/billing/bin/invoice', '--customer', 'c-1093'], ...tenant('initech') },
    dress: redacted,
  },
  {
    name: 'attest',
    seconds: [2, 10],
    run: { argv: ['/usr/bin/cosign', 'attest', 'shop.tar.zst'], ...tenant('acme') },
    dress: signed,
  },
];

const RECURRING = [
  { cellId: 'metrics-rollup', everyMinutes: 5, durationMs: 14_000 },
  { cellId: 'db-backup', everyMinutes: 15, durationMs: 95_000 },
  { cellId: 'cert-renewal', everyMinutes: 20, durationMs: 4000 },
];

/** Short, healthy work of many kinds: the bulk of the fleet. */
export class Jobs {
  readonly #stage: Stage;
  #number = 400;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  /** Starts one job and returns how many events it has. A `pace` above 1 shortens it. */
  start(at: number, pace = 1, failureRate = 0): number {
    const { random } = this.#stage;
    const kind = random.pick(KINDS);
    const durationMs = Math.ceil(random.between(kind.seconds[0] * 1000, kind.seconds[1] * 1000) / pace);
    const exitCode = kind === TEST && random.chance(failureRate) ? 1 : 0;
    const cellId = `${kind.name}-${++this.#number}`;
    return this.#stage.run({ ...kind.run, cellId, at, durationMs, exitCode }, kind.dress).eventCount;
  }
}

/** Cells that run again and again under one id. */
export function stageRecurring(stage: Stage): void {
  for (const { cellId, everyMinutes, durationMs } of RECURRING) {
    for (let minutes = 57; minutes > 0; minutes -= everyMinutes) {
      const run = { cellId, argv: [`/opt/ops/bin/${cellId}`], at: stage.ago(minutes) };
      stage.run(
        { ...run, durationMs: stage.random.between(durationMs, durationMs * 1.4) },
        inSource(scheduler),
      );
    }
  }
}
