import type { Run, Secret } from '../events.ts';
import { redacted, signed } from '../sinks.ts';
import { ciJob } from './jobs.ts';
import { ci, inSource, scheduler } from './principals.ts';
import type { Random } from './random.ts';
import type { Dress } from './stage.ts';

/** One turn of a routine. */
interface Turn {
  /** How many turns came before it. */
  index: number;
  /** Before the demo's start; negative after it. */
  minutesAgo: number;
  random: Random;
}

/** Work that comes round again and again. */
export interface Routine {
  everyMinutes: number;
  seconds: [number, number];
  run(turn: Turn): Run;
  /** A second, shorter run of the same spec starts and ends within each run. */
  isPaired?: boolean;
  dress?: Dress;
}

function cell(cellId: string, command: string, tenantId: string, team: string): Run {
  return { cellId, argv: command.split(' '), correlation: { tenantId, labels: { team } } };
}

const DB_PASSWORD: Secret = { name: 'DB_PASSWORD', delivery: 'env', isPlain: true };
const FIRST_BUILD = 381;
const FIRST_BROKEN_BUILD = 411;

/** Four stories of trouble, then the work that always passes. */
export const TIMETABLE: Routine[] = [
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
      ...ciJob('build', FIRST_BUILD + index),
      argv: ['/usr/bin/cargo', 'build', '--release'],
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
    everyMinutes: 7,
    seconds: [30, 150],
    run: () => ({
      ...cell('transcode', '/usr/bin/ffmpeg -i in.mov out.mp4', 'globex', 'media'),
      artifact: { name: 'out.mp4' },
    }),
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
  {
    everyMinutes: 20,
    seconds: [4, 6],
    run: () => cell('cert-renewal', '/opt/ops/bin/cert-renewal', 'acme', 'platform'),
    dress: inSource(scheduler),
  },
];
