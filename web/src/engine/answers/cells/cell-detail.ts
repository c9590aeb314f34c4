import { tookOf } from '../../../cellos/cell.ts';
import { isListedAs, type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Context } from '../../state/context.ts';
import { countRuns, lastOf, type RunCounts, type Strip, stripOf } from '../runs/tallies.ts';
import { type CellRow, cellRow } from './cells.ts';

/** The runs of a cell that had one spec. */
export interface SpecRecord {
  hash: string;
  /** Its first and last runs. */
  firstSeq: number;
  from: number | undefined;
  until: number | undefined;
  runs: number;
  failed: number;
}

export interface CellDetail {
  /** Null if no such cell is known at this moment. */
  cell: CellRow | null;
  counts: RunCounts;
  /** The latest runs, oldest first, with each one's start and duration. */
  recent: Strip & { times: (number | undefined)[]; tooks: (number | undefined)[] };
  /** The latest few, in the order of their first runs. */
  specs: SpecRecord[];
  specCount: number;
  isSigned: boolean;
  /** How the server's list differs from what is shown, if it does. */
  serverHas: { isOtherRun: boolean } | undefined;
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

export function cell(context: Context, { id }: { id: string }): CellDetail {
  const { store, at, now } = context;
  const entry = store.cells.entries.get(id);
  const state = entry && store.cells.stateOf(entry, context);
  const { parts } = findRuns(context, '', id);
  const recent = lastOf(parts, RECENT_RUNS);
  const specs = new Map<string, SpecRecord>();
  for (const spec of parts.flatMap(specsIn)) merge(specs, spec);
  const listed = at === undefined ? entry?.listed : undefined;
  const latest = entry?.runs.at(-1);
  return {
    cell: state ? cellRow(context, state) : null,
    counts: countRuns(parts),
    recent: {
      ...stripOf(recent),
      times: recent.map((run) => run.startedAt ?? run.firstTime),
      tooks: recent.map((run) => tookOf(run, now)),
    },
    specs: [...specs.values()].slice(-SHOWN_SPECS),
    specCount: specs.size,
    isSigned: recent.length > 0 && recent.every(({ isSigned }) => isSigned),
    serverHas: listed && { isOtherRun: latest !== undefined && !isListedAs(latest, listed) },
  };
}
