import type { Cell } from '../../../cellos/cell.ts';
import { type Formation, isInTrouble, isStalled } from '../../../cellos/formation.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { timeOfRun } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { descending } from '../../../lib/order.ts';
import { cached } from '../../state/cache.ts';
import type { Context, Dependency } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { type FormationRow, formationRow } from '../formations/formation-row.ts';
import type { Incident } from '../incidents/incident.ts';
import { incidentsOf } from '../incidents/incidents.ts';
import type { Parts } from '../jobs/by-job.ts';
import { countRuns, extentOf, type RunCounts } from '../runs/tallies.ts';
import { lastArrivalBefore } from './arrival.ts';
import { type Finding, findingsSince } from './findings.ts';
import { type SignatureFinding, signatureFindings } from './signature-findings.ts';

export interface RangeQuestion {
  /** How far back from the moment shown; undefined for all that is loaded. */
  rangeMs: number | undefined;
}

export interface Attention {
  /** Worst first, and only the first few hundred. Each has the formations that it put in trouble. */
  incidents: (Incident & { formations: FormationRow[] })[];
  incidentCount: number;
  /** Those in trouble that no incident accounts for. */
  formations: FormationRow[];
  stalled: FormationRow[];
  /** Cells that failed in the range, in a run of which no event is loaded. */
  unloaded: { count: number; examples: string[] };
  findings: Finding[];
  signatures: SignatureFinding[];
  /** Findings about trust are of the events after this one, whatever times those claim. */
  arrivedAfter: number;
  runs: RunCounts;
}

const MOST_INCIDENTS = 200;
/** What has not run for longer than this is not failing now, though a file's range may reach back to it. */
const LONG_AGO_MS = 86_400_000;

/** As `time:>=-1d` counts, so that a count and its link agree. */
const startOf = ({ now, filterTime }: Context, { rangeMs }: RangeQuestion): number =>
  now === undefined || rangeMs === undefined ? -Infinity : filterTime - rangeMs;

/** A failed formation counts only if it failed within the range; a degraded one always counts. */
function troubledFormations(context: Context, from: number): Formation[] {
  return context.store.formations
    .all(context.at)
    .filter((formation) => isInTrouble(formation))
    .filter(({ state, mark }) => state !== 'failed' || (mark?.time ?? from) >= from)
    .sort((a, b) => descending(a.mark?.time, b.mark?.time));
}

const FAILED_CELLS: Dependency = (context) => {
  const { cellStates } = context.store;
  return context.at === undefined ? cellStates.failuresVersionAt(context) : cellStates.at(context);
};

const failedUpTo = cached((context, _: Store, upTo: number): Cell[] => {
  context.dependOn(FAILED_CELLS);
  return context.troubledCells().filter(({ seq = 0, state }) => seq <= upTo && state === 'failed');
});

function unloadedFailures(context: Context, from: number): Cell[] {
  const { store } = context;
  return failedUpTo(context, store, store.evictedUpTo).filter(({ endedAt = from }) => endedAt >= from);
}

const untimedIn = weakMemo((runs: readonly Run[]) => runs.filter((run) => timeOfRun(run) === undefined));

/** The runs from a time on, oldest first. A run with no time is in every range. */
function runsSince(context: Context, from: number): Parts {
  const parts = context.store.runs(context).map(({ runs }) => {
    const { earliest, latest } = extentOf(runs);
    if (earliest >= from) return runs;
    return latest < from ? untimedIn(runs) : runs.filter((run) => (timeOfRun(run) ?? from) >= from);
  });
  return parts.filter(({ length }) => length > 0);
}

interface Troubles {
  parts: Parts;
  incidents: (Incident & { formations: Formation[] })[];
  formations: Formation[];
  unloaded: Cell[];
}

function troublesSince(context: Context, from: number): Troubles {
  const parts = runsSince(context, from);
  const unexplained = new Set(troubledFormations(context, from));
  const incidents = incidentsOf(context, parts).map((incident) => {
    const names = incident.course === 'recovered' ? [] : incident.cells;
    const formations = [...unexplained].filter(({ mark }) =>
      mark?.failedCells.some((id) => names.includes(id)),
    );
    for (const formation of formations) unexplained.delete(formation);
    return { ...incident, formations };
  });
  return { parts, incidents, formations: [...unexplained], unloaded: unloadedFailures(context, from) };
}

/** What the sidebar and the tab's title count. */
export function failingNow(context: Context, range: RangeQuestion): number {
  const { incidents, formations, unloaded } = troublesSince(context, startOf(context, range));
  const isLongAgo = ({ isDormant, lastRunTime = 0 }: Incident): boolean =>
    isDormant && (context.now ?? 0) - lastRunTime > LONG_AGO_MS;
  const failing = incidents.filter(
    (one) => one.formations.length > 0 || (['failing', 'new'].includes(one.course) && !isLongAgo(one)),
  );
  return failing.length + formations.length + Math.sign(unloaded.length);
}

export function attention(context: Context, range: RangeQuestion): Attention {
  const from = startOf(context, range);
  const { parts, incidents, formations, unloaded } = troublesSince(context, from);
  const arrivedAfter = lastArrivalBefore(context, from);
  const rowsOf = (some: readonly Formation[]): FormationRow[] =>
    some.map((one) => formationRow(context, one));
  return {
    incidents: incidents
      .slice(0, MOST_INCIDENTS)
      .map((one) => ({ ...one, formations: rowsOf(one.formations) })),
    incidentCount: incidents.length,
    formations: rowsOf(formations),
    stalled: rowsOf(
      context.store.formations.all(context.at).filter((formation) => isStalled(formation, context.now)),
    ),
    unloaded: { count: unloaded.length, examples: unloaded.slice(-3).map(({ id }) => id) },
    findings: findingsSince(context, from, arrivedAfter),
    signatures: signatureFindings(context, arrivedAfter),
    arrivedAfter,
    runs: countRuns(parts),
  };
}
