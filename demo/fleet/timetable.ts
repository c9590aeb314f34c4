import type { Run, Secret } from '../events.ts';
import { redacted, signed } from '../sinks.ts';
import { agent7, ci, inData, inSource, scheduler } from './principals.ts';
import type { Random } from './random.ts';
import type { Dress } from './stage.ts';

interface Turn {
  /** How many turns came before it: of its own routine, and of all. */
  index: number;
  serial: number;
  /** Before the demo's start; negative after it. */
  minutesAgo: number;
  random: Random;
}

/** Work that comes round again and again. */
export interface Routine {
  seconds: [number, number];
  run(turn: Turn): Run;
  /** A second, shorter run of the same spec starts and ends within each run. */
  isPaired?: boolean;
  dress?: Dress;
}

function cell(cellId: string, command: string, tenantId: string, team: string): Run {
  return { cellId, argv: command.split(' '), correlation: { tenantId, labels: { team } } };
}

/** CI writes a new spec for every job, and gives the run an id of its own. */
function ciJob(name: string, number: number, command: string): Run {
  const cellId = `${name}-${number}`;
  const labels = { team: 'shop', branch: 'main' };
  const correlation = { tenantId: 'acme', platform: 'github', externalJobId: String(number), labels };
  return { cellId, runId: `ci-${cellId}`, argv: command.split(' '), correlation };
}

const DB_PASSWORD: Secret = { name: 'DB_PASSWORD', delivery: 'env', isPlain: true };
const FIRST_BUILD = 381;
const FIRST_BROKEN_BUILD = 411;

/** Four stories of trouble, then the work that always passes. */
export const TIMETABLE: (Routine & { everyMinutes: number })[] = [
  {
    everyMinutes: 9,
    seconds: [48, 62],
    run({ minutesAgo }) {
      const release = cell('release', '/opt/ci/bin/release --channel stable', 'acme', 'shop');
      if (minutesAgo > 95) return release;
      return { ...release, argv: ['/opt/ci/bin/release', '--channel', 'stable', '--sbom'], exitCode: 3 };
    },
    dress: signed,
  },
  {
    everyMinutes: 4,
    seconds: [70, 110],
    run: ({ random }) => ({
      ...cell('unit-tests', '/usr/bin/pytest -q tests/unit', 'acme', 'shop'),
      exitCode: random.chance(0.2) ? 1 : 0,
    }),
  },
  {
    everyMinutes: 8,
    seconds: [85, 120],
    run: ({ minutesAgo }) => ({
      ...cell('backup', '/opt/ops/bin/backup orders', 'acme', 'platform'),
      secret: { ...DB_PASSWORD, fate: minutesAgo < 250 && minutesAgo > 190 ? 'unresolvable' : undefined },
    }),
  },
  {
    everyMinutes: 10,
    seconds: [90, 200],
    run: ({ index }) => ({
      ...ciJob('build', FIRST_BUILD + index, '/usr/bin/cargo build --release'),
      egress: ['packages.example.com'],
      secret: { name: 'REGISTRY_TOKEN', delivery: 'runtimeLeasedBroker' },
      artifact: { name: 'shop.tar.zst' },
      exitCode: FIRST_BUILD + index >= FIRST_BROKEN_BUILD ? 101 : 0,
    }),
    dress: inSource(ci),
  },
  { everyMinutes: 3, seconds: [4, 9], run: () => cell('lint', '/usr/bin/ruff check .', 'acme', 'shop') },
  {
    everyMinutes: 12,
    seconds: [100, 160],
    run: () => cell('shard', '/opt/search/bin/reindex --next-shard', 'globex', 'search'),
    isPaired: true,
  },
  {
    everyMinutes: 1.5,
    seconds: [1, 6],
    run: () => cell('thumbnail', '/usr/bin/vips thumbnail in.jpg out.webp 640', 'globex', 'media'),
  },
  {
    everyMinutes: 6,
    seconds: [3, 20],
    run: () => cell('invoice', '/opt/billing/bin/invoice --due', 'initech', 'billing'),
    dress: redacted,
  },
  {
    everyMinutes: 5,
    seconds: [14, 20],
    run: () => cell('metrics-rollup', '/opt/ops/bin/metrics-rollup', 'acme', 'platform'),
    dress: inSource(scheduler),
  },
];

/** Healthy jobs with no schedule, of which every run is a new cell. */
export const ONE_OFFS: Routine[] = [
  { seconds: [15, 120], run: ({ serial }) => ciJob('test', 1000 + serial, '/usr/bin/pytest -q tests/') },
  {
    seconds: [10, 90],
    run: ({ serial }) => ({
      ...ciJob('agent-task', 1000 + serial, '/usr/bin/python3 task.py'),
      egress: ['llm.example.com'],
      secret: { name: 'LLM_API_KEY', delivery: 'env' },
    }),
    dress: inData(agent7),
  },
];
