import { tookOf } from '../../../cellos/cell.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { groupedBy, joined, pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import { countBegun, countRuns, type RunCounts, type Strip, stripOf } from './tallies.ts';
export interface SpecRecord {
  hash: string;
  firstSeq: number;
  /** When the first run with this spec started, and the `timeOfRun` of the last. */
  from: number | undefined;
  until: number | undefined;
  counts: RunCounts;
}

/** The results of a cell's or a job's runs. */
export interface RunHistory {
  counts: RunCounts;
  /** Consecutive runs, oldest first, with their starts and durations. `skipped` counts the newer runs left out. */
  recent: Strip & { times: (number | undefined)[]; tooks: (number | undefined)[]; skipped: number };
  /** The latest few specs, in the order of their first runs. Empty if most recent runs have a spec of their own. */
  specs: SpecRecord[];
  specCount: number;
}

const RECENT_RUNS = 100;
const SHOWN_SPECS = 6;

const bySpec = weakMemo((runs: readonly Run[]) => groupedBy(runs, ({ specHash }) => specHash));

function specRecordOf([hash, parts]: [string, Parts]): SpecRecord {
  const { firstSeq, startedAt: from } = (parts[0] as Run[])[0] as Run;
  const until = timeOfRun(parts.at(-1)?.at(-1) as Run);
  return { hash, firstSeq, from, until, counts: countRuns(parts) };
}

/** The runs' history. `recent` is centred on the run that began at `around`, unless too few runs follow that one. */
export function historyOf({ now }: Context, parts: Parts, around = Infinity): RunHistory {
  const all = joined(parts);
  const skipped = Math.max(0, all.length - countBegun(all, around - 1) - RECENT_RUNS / 2);
  const recent = all.slice(-RECENT_RUNS - skipped, all.length - skipped);
  // In CI every run has a spec of its own, and a list of them would say nothing.
  const hasOwnSpecs = recent.length > SHOWN_SPECS && bySpec(recent).size > recent.length / 2;
  const specs = new Map<string, Run[][]>();
  for (const runs of hasOwnSpecs ? [] : parts)
    for (const [hash, own] of bySpec(runs)) pushTo(specs, hash, own);
  return {
    counts: countRuns(parts),
    recent: {
      ...stripOf(recent),
      skipped,
      times: recent.map((run) => run.startedAt ?? run.firstTime),
      tooks: recent.map((run) => tookOf(run, now)),
    },
    specs: [...specs].slice(-SHOWN_SPECS).map(specRecordOf),
    specCount: specs.size,
  };
}
