import { tookOf } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { timeOfRun } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Context } from '../../state/context.ts';
import { countBegun } from '../jobs/by-job.ts';
import type { RunCounts, Strip } from './tallies.ts';
import { countRuns, lastOf, stripOf } from './tallies.ts';
export interface SpecRecord {
  hash: string;
  /** Its first and last runs. */
  firstSeq: number;
  from: number | undefined;
  until: number | undefined;
  runs: number;
  failed: number;
}

/** The results of a cell's or a job's runs. */
export interface RunHistory {
  counts: RunCounts;
  /** Runs in a row, oldest first, with each one's start and duration. `skipped` counts those after them. */
  recent: Strip & { times: (number | undefined)[]; tooks: (number | undefined)[]; skipped: number };
  /** The latest few, in the order of their first runs. */
  specs: SpecRecord[];
  specCount: number;
}

const RECENT_RUNS = 100;
const SHOWN_SPECS = 6;

function merge(specs: Map<string, SpecRecord>, later: SpecRecord): void {
  const spec = specs.get(later.hash);
  if (!spec) specs.set(later.hash, { ...later });
  else
    Object.assign(spec, {
      until: later.until,
      runs: spec.runs + later.runs,
      failed: spec.failed + later.failed,
    });
}

const specsIn = weakMemo((runs: readonly Run[]): SpecRecord[] => {
  const specs = new Map<string, SpecRecord>();
  for (const run of runs) {
    const { specHash: hash, firstSeq, startedAt: from, state } = run;
    if (hash !== undefined)
      merge(specs, {
        hash,
        firstSeq,
        from,
        until: timeOfRun(run),
        runs: 1,
        failed: Number(state === 'failed'),
      });
  }
  return [...specs.values()];
});

/** `around` is the `seq` of a run to have in the middle of `recent`, as far as the latest allow. */
export function historyOf(
  { now }: Context,
  parts: readonly (readonly Run[])[],
  around = Infinity,
): RunHistory {
  const later = parts.reduce((sum, runs) => sum + runs.length - countBegun(runs, around - 1), 0);
  const skipped = Math.max(0, later - RECENT_RUNS / 2);
  const recent = lastOf(parts, RECENT_RUNS + skipped).slice(0, -skipped || undefined);
  const specs = new Map<string, SpecRecord>();
  // In CI every run has a spec of its own, and a list of them would say nothing.
  const hasOwnSpecs = recent.length > SHOWN_SPECS && specsIn(recent).length > recent.length / 2;
  for (const spec of hasOwnSpecs ? [] : parts.flatMap(specsIn)) merge(specs, spec);
  return {
    counts: countRuns(parts),
    recent: {
      ...stripOf(recent),
      skipped,
      times: recent.map((run) => run.startedAt ?? run.firstTime),
      tooks: recent.map((run) => tookOf(run, now)),
    },
    specs: [...specs.values()].slice(-SHOWN_SPECS),
    specCount: specs.size,
  };
}
