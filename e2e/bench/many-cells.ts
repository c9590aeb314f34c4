import { runEvents } from '../../demo/events.ts';
import { Random } from '../../demo/fleet/random.ts';
import { signed } from '../../demo/sinks.ts';

const JOBS = ['build', 'test', 'lint', 'embed', 'crawl', 'render', 'deploy', 'agent-task'] as const;
const TENANTS = ['acme', 'globex', 'initech', 'umbrella', 'hooli'] as const;
const SOURCES = [
  'cellos-supervisor',
  'principal://operator/alice',
  'principal://operator/bob/delegate/agent-7?scope=tool:apply,tool:get',
  'principal://platform/scheduler',
] as const;
const AT_ONCE = 200;

/** Whole runs of `cells` cells, 200 at a time: real-shaped, with fresh ids, and one in twenty failing. */
export function* manyCells(cells: number): Generator<string, never> {
  const random = new Random(1);
  const startedAt = Date.now() - 6 * 3_600_000;
  let runs = 0;
  const newRun = () => {
    const n = runs++;
    const job = JOBS[(n % cells) % JOBS.length];
    const source = random.pick(SOURCES);
    const events = runEvents({
      cellId: `${job}-${n % cells}`,
      runId: `run-${random.hex()}`,
      at: startedAt + n * 50,
      durationMs: random.between(200, 9000),
      argv: [`/usr/bin/${job}`, '--shard', String(random.between(0, 5000))],
      exitCode: random.chance(0.04) ? random.between(1, 4) : 0,
      ending: random.chance(0.01) ? random.pick(['oom', 'ttl', 'forced']) : undefined,
      stub: random.chance(0.5),
      secret: random.chance(0.1) ? { name: 'API_KEY', delivery: 'env' } : undefined,
      artifact: random.chance(0.1) ? { name: `report-${n}.tar` } : undefined,
      correlation: { tenantId: random.pick(TENANTS) },
      newId: random.uuid,
    }).map((event) => ({ ...event, source }));
    return n % 200 === 199 ? events.map(signed) : events;
  };
  const running = Array.from({ length: AT_ONCE }, newRun);
  for (;;) {
    const lane = random.between(0, AT_ONCE);
    if (running[lane].length === 0) running[lane] = newRun();
    yield JSON.stringify(running[lane].shift());
  }
}
