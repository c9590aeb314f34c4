import type { Cell } from '../../../cellos/cell.ts';
import { type Formation, isInTrouble, isStalled } from '../../../cellos/formation.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { descending } from '../../../lib/order.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { cached, stableBlocks } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import { type FormationRow, formationRow } from '../formations/formation-row.ts';
import type { Incident } from '../incidents/incident.ts';
import { incidentsOf, type RankedIncident, readInTurns } from '../incidents/incidents.ts';
import { type Jobs, loadedJobs } from '../jobs/loaded-jobs.ts';
import { countRuns, type RunCounts } from '../runs/tallies.ts';
import { lastArrivalBefore } from './arrival.ts';
import { type Finding, findingsSince } from './findings.ts';
import { type SignatureFinding, signatureFindings } from './signature-findings.ts';

export interface RangeQuestion {
  /** How far back from the moment shown; undefined for all that is loaded. */
  rangeMs: number | undefined;
}

export interface Attention {
  /** The first `MOST_INCIDENTS`, current ones first, each with the formations that it put in trouble. */
  incidents: (Incident & { isCurrent: boolean; formations: FormationRow[] })[];
  incidentCount: number;
  /** Failed or degraded formations that no incident accounts for. */
  formations: FormationRow[];
  stalled: FormationRow[];
  /** Cells that failed in the range, in a run of which no event is loaded. */
  unloaded: { count: number; examples: string[] };
  findings: Finding[];
  signatures: SignatureFinding[];
  /** Findings about trust are of the events past this `seq`, whatever times those events claim. */
  arrivedAfter: number;
  runs: RunCounts;
  /** There is a filter, and it finds no run at any time. */
  hasNoMatch: boolean;
}

const MOST_INCIDENTS = 200;

/** The time at which the range starts. It is computed as for `time:>=-1d`, so that a count and its link agree. */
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

const failedUpTo = cached((_, cells: Cell[], upTo: number) =>
  cells.filter(({ state, seq = 0 }) => state === 'failed' && seq <= upTo),
);

const unloadedFailures = (context: Context, from: number): Cell[] =>
  stableBlocks(context, context.cells())
    .flatMap((cells) => failedUpTo(context, cells, context.store.evictedUpTo))
    .filter(({ endedAt = from }) => endedAt >= from);

/** A run with no time is in every range. */
const runsSince = cached((_, runs: readonly Run[], from: number) =>
  runs.filter((run) => (timeOfRun(run) ?? from) >= from),
);

interface Troubles {
  incidents: { entry: RankedIncident; formations: Formation[] }[];
  formations: Formation[];
  unloaded: Cell[];
}

/** The incidents, formations and cells in trouble since `from`. With `matches`, only the incidents of those runs. */
function troublesSince(context: Context, jobs: Jobs, from: number, matches?: Parts): Troubles {
  const unexplained = new Set(troubledFormations(context, from));
  const incidents = incidentsOf(context, jobs, matches).flatMap((entry) => {
    const formations = [...unexplained].filter(({ mark }) =>
      mark?.failedCells.some((id) => entry.cells.includes(id)),
    );
    for (const formation of formations) unexplained.delete(formation);
    return entry.isCurrent || entry.time >= from || formations.length > 0 ? { entry, formations } : [];
  });
  if (matches) return { incidents, formations: [], unloaded: [] };
  return { incidents, formations: [...unexplained], unloaded: unloadedFailures(context, from) };
}

const rowOf = cached((context, entry: RankedIncident) => entry.row(context));
function* rowsInSteps(context: Context, incidents: Troubles['incidents']): Generator<void> {
  for (const { entry } of incidents.slice(0, MOST_INCIDENTS)) yield void rowOf(context, entry);
}

/** How many rows are failing now, for the sidebar and tab title. The range limits only failed formations and cells. */
export async function failingNow(context: Context, range: RangeQuestion): Promise<number> {
  const jobs = await readInTurns(context);
  const { incidents, formations, unloaded } = troublesSince(context, jobs, startOf(context, range));
  // The rows are cached, so building them now makes the overview open three times as fast.
  await context.inTurns(rowsInSteps(context, incidents));
  const failing = incidents.filter(({ entry, formations: own }) => entry.isCurrent || own.length > 0);
  return failing.length + formations.length + Math.sign(unloaded.length);
}

/** The overview's rows. `q` limits the incidents and run counts to the matching runs, but not the findings. */
export function attention(context: Context, { q = '', ...range }: RangeQuestion & { q?: string }): Attention {
  const from = startOf(context, range);
  const isFiltered = q.trim() !== '';
  const parts = findAllRuns(context, q);
  const troubles = troublesSince(context, loadedJobs(context), from, isFiltered ? parts : undefined);
  const { incidents, formations, unloaded } = troubles;
  const arrivedAfter = lastArrivalBefore(context, from);
  const rowsOf = (some: readonly Formation[]): FormationRow[] =>
    some.map((one) => formationRow(context, one));
  const all = isFiltered ? [] : context.store.formations.all(context.at);
  return {
    incidents: incidents.slice(0, MOST_INCIDENTS).map(({ entry, formations: own }) => ({
      ...rowOf(context, entry),
      isCurrent: entry.isCurrent || own.length > 0,
      formations: rowsOf(own),
    })),
    incidentCount: incidents.length,
    formations: rowsOf(formations),
    stalled: rowsOf(all.filter((formation) => isStalled(formation, context.now))),
    unloaded: { count: unloaded.length, examples: unloaded.slice(-3).map(({ id }) => id) },
    findings: findingsSince(context, from, arrivedAfter),
    signatures: signatureFindings(context, arrivedAfter),
    arrivedAfter,
    hasNoMatch: isFiltered && parts.length === 0,
    runs: countRuns(parts.map((runs) => runsSince(context, runs, from))),
  };
}
