import { runEvents } from '../../../../demo/events.ts';
import { LIMITS } from '../log/limits.ts';
import type { Store } from '../state/store.ts';
import { storeOf } from './contexts.ts';

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const START = Date.UTC(2026, 5, 1);
const EVENTS_OF_AN_END = 4;

export interface Pipeline {
  /** Each job's attempts: `.` passes, `x` exits 1, a digit exits with it, `c` is cancelled and `s` passes slowly. */
  jobs: Record<string, string>;
  labels?: Record<string, string>;
  tenant?: string;
}

/** Pipelines 1, 2 and so on, unevenly spaced unless `everyMs` is given. A job `test@mac` is a leg of `test`. */
export function ciHistory(pipelines: readonly Pipeline[], everyMs?: number): Store {
  let cells = 0;
  const events = pipelines.flatMap(({ jobs, labels, tenant }, index) =>
    Object.entries(jobs).flatMap(([name, attempts]) =>
      [...attempts].flatMap((attempt, turn) => {
        const [job, queue] = name.split('@');
        const own = runEvents({
          cellId: `gh-${100_000 + cells++}`,
          at:
            START +
            index * (everyMs ?? 30 * MINUTE) +
            (everyMs ? 0 : ((index * index) % 7) * MINUTE) +
            turn * 4 * MINUTE,
          durationMs: (attempt === 's' ? 3 : 1) * MINUTE + (cells % 9) * 1000,
          ttlSeconds: 3600,
          exitCode: attempt === 'x' ? 1 : Number(attempt) || 0,
          correlation: {
            platform: 'ci',
            tenantId: tenant ?? 'shop',
            externalRunId: String(index + 1),
            externalJobId: job,
            labels: { ...labels, ...(queue && { queue }) },
          },
          stub: true,
        });
        return attempt === 'c' ? own.slice(0, -EVENTS_OF_AN_END) : own;
      }),
    ),
  );
  events.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  return storeOf(events, { ...LIMITS, segmentEvents: 200 });
}

/** Pipelines from a table: for each job, its attempts in each pipeline, with `-` where it did not run. */
export function pipelinesFrom(table: Record<string, string>, branches?: string): Pipeline[] {
  const rows = Object.entries(table).map(([job, row]) => [job, row.split(' ')] as const);
  return (rows[0]?.[1] ?? []).map((_, index) => ({
    jobs: Object.fromEntries(rows.map(([job, row]) => [job, (row[index] ?? '').replace('-', '')])),
    labels: branches ? { branch: branches.split(' ')[index] ?? '', commit: `c0ffee${index}` } : undefined,
  }));
}
