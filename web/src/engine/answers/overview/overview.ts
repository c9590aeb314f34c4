import type { Cell } from '../../../cellos/cell.ts';
import { type Formation, isInTrouble, isStalled } from '../../../cellos/formation.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { descending } from '../../../lib/order.ts';
import type { Context } from '../../state/context.ts';
import { type FormationRow, formationRow } from '../formations/formation-row.ts';
import { countRuns, type RunCounts } from '../runs/tallies.ts';
import { lastArrivalBefore } from './arrival.ts';
import { type Finding, findingsSince } from './findings.ts';
import { type Problem, problemsOf, runsSince } from './problems.ts';
import { type SignatureFinding, signatureFindings } from './signature-findings.ts';

export interface RangeQuestion {
  /** How far back from the moment shown; undefined for all that is held. */
  rangeMs: number | undefined;
}

export interface Attention {
  /** Worst first, and only the first hundred. Each has the formations that it put in trouble. */
  problems: (Problem & { formations: FormationRow[] })[];
  problemCount: number;
  /** Those in trouble that no problem accounts for. */
  formations: FormationRow[];
  stalled: FormationRow[];
  /** Cells that failed in the range, in a run of which no event is held. */
  unheld: { count: number; examples: string[] };
  findings: Finding[];
  signatures: SignatureFinding[];
  /** Findings about trust are of the events after this one, whatever times those claim. */
  arrivedAfter: number;
  runs: RunCounts;
}

const MOST_PROBLEMS = 100;

const startOf = ({ now }: Context, { rangeMs }: RangeQuestion): number =>
  now === undefined || rangeMs === undefined ? -Infinity : now - rangeMs;

/** A failed formation counts only if it failed within the range; a degraded one always counts. */
function troubledFormations(context: Context, from: number): Formation[] {
  return context.store.formations
    .all(context.at)
    .filter((formation) => isInTrouble(formation))
    .filter(({ state, mark }) => state !== 'failed' || (mark?.time ?? from) >= from)
    .sort((a, b) => descending(a.mark?.time, b.mark?.time));
}

function unheldFailures(context: Context, from: number): Cell[] {
  const { evictedUpTo } = context.store;
  return context
    .troubledCells()
    .filter(
      ({ seq = 0, state, endedAt = from }) => seq <= evictedUpTo && state === 'failed' && endedAt >= from,
    );
}

interface Incidents {
  parts: (readonly Run[])[];
  problems: (Problem & { formations: Formation[] })[];
  formations: Formation[];
  unheld: Cell[];
}

function incidents(context: Context, from: number): Incidents {
  const parts = runsSince(context, from);
  const unexplained = new Set(troubledFormations(context, from));
  const problems = problemsOf(parts, context.now).map((problem) => {
    const names = problem.trend === 'recovered' ? [] : problem.cells;
    const formations = [...unexplained].filter(({ mark }) =>
      mark?.failedCells.some((id) => names.includes(id)),
    );
    for (const formation of formations) unexplained.delete(formation);
    return { ...problem, formations };
  });
  return { parts, problems, formations: [...unexplained], unheld: unheldFailures(context, from) };
}

/** How many incidents are not over: what the sidebar and the tab's title count. */
export function failingNow(context: Context, range: RangeQuestion): number {
  const { problems, formations, unheld } = incidents(context, startOf(context, range));
  return (
    problems.filter(({ trend }) => trend !== 'recovered').length +
    formations.length +
    Math.sign(unheld.length)
  );
}

export function attention(context: Context, range: RangeQuestion): Attention {
  const from = startOf(context, range);
  const { parts, problems, formations, unheld } = incidents(context, from);
  const arrivedAfter = lastArrivalBefore(context, from);
  const rowsOf = (some: readonly Formation[]): FormationRow[] =>
    some.map((one) => formationRow(context, one));
  return {
    problems: problems.slice(0, MOST_PROBLEMS).map((one) => ({ ...one, formations: rowsOf(one.formations) })),
    problemCount: problems.length,
    formations: rowsOf(formations),
    stalled: rowsOf(
      context.store.formations.all(context.at).filter((formation) => isStalled(formation, context.now)),
    ),
    unheld: { count: unheld.length, examples: unheld.slice(-3).map(({ id }) => id) },
    findings: findingsSince(context, from, arrivedAfter),
    signatures: signatureFindings(context, arrivedAfter),
    arrivedAfter,
    runs: countRuns(parts),
  };
}
