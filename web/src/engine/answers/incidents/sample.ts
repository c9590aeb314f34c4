import type { Run } from '../../../cellos/runs/run.ts';
import { mix } from '../../../lib/hash.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../jobs/by-job.ts';
import { countBegun, jobReaderOf } from '../jobs/by-job.ts';
import { lastOf } from '../runs/tallies.ts';

/** A fleet may have a hundred thousand runs. What explains a failure shows in those around it. */
const MOST_FAILURES = 400;
const NEIGHBOURS = 80;
const MOST_RUNS = 6000;
const MOST_OF_OTHER_JOBS = 1500;

/** Learning is dear, and one failure more among hundreds teaches little. So it waits for about this many. */
const FAILURES_A_LESSON = 16;

/** Newest first. Where it ends depends on the failures alone, so the same events always give the same sample. */
function failuresToLearnFrom(failures: Parts): Run[] {
  const latest = lastOf(failures, MOST_FAILURES + 2 * FAILURES_A_LESSON).reverse();
  const spare = latest.slice(0, Math.max(0, latest.length - MOST_FAILURES));
  const skipped = Math.max(
    0,
    spare.findIndex(({ firstSeq }) => mix(1, firstSeq) % FAILURES_A_LESSON === 0),
  );
  return latest.slice(skipped, skipped + MOST_FAILURES);
}

/** The runs that passed, oldest first. */
export interface Passes {
  all: readonly Run[];
  ofJob(job: string): readonly Run[];
}

/**
 * The latest failures with their jobs' passes around them, and some passes of other jobs from the same
 * time. Nothing that began after the last failure is in it, so it stays the same until the next.
 */
export function sampleOf(context: Context, failures: Parts, passes: Passes): Run[] {
  const latest = failuresToLearnFrom(failures);
  const jobOf = jobReaderOf(context, context.store);
  const until = latest[0]?.lastSeq ?? 0;
  const sample: Run[] = [];
  const takenFrom = new Map<string, number>();
  let since = until;
  for (const failure of latest) {
    if (sample.length > MOST_RUNS) break;
    const job = jobOf(failure);
    const own = passes.ofJob(job);
    const index = countBegun(own, failure.firstSeq);
    const from = Math.max(0, index - NEIGHBOURS);
    sample.push(
      failure,
      ...own.slice(from, Math.min(index + NEIGHBOURS, takenFrom.get(job) ?? countBegun(own, until))),
    );
    takenFrom.set(job, from);
    since = failure.firstSeq;
  }
  const [start, end] = [countBegun(passes.all, since), countBegun(passes.all, until)];
  for (let index = end - 1; index >= start; index -= Math.ceil((end - start) / MOST_OF_OTHER_JOBS)) {
    const run = passes.all[index] as Run;
    if (!takenFrom.has(jobOf(run))) sample.push(run);
  }
  return sample;
}
