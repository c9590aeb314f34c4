import { hasEnded, tookOf } from '../../../cellos/cell.ts';
import type { Run, RunState } from '../../../cellos/runs/run.ts';
import { pushTo } from '../../../lib/lists.ts';
import { valuesAt } from '../../log/segment.ts';
import { valueTexts } from '../../query/run-field.ts';
import { findRuns } from '../../query/run-search.ts';
import { runFieldOf } from '../../query/run-terms.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { eachEventOf } from '../../state/run-events.ts';
import { resultsIn } from '../runs/tallies.ts';
import { itemsAsValues } from './columns.ts';
import { type Count, sumOfTallies, type Tally, type Values } from './tally.ts';

const ALIASES = new Map([
  ['name', 'cell'],
  ['data.exitcode', 'exit'],
]);

/** For each run, its values of a field, of a label or at a path. */
function valuesOf(context: Context, runs: readonly Run[], name: string): string[][] {
  const field = runFieldOf(context, ALIASES.get(name) ?? name);
  if (field) return runs.map((run) => valueTexts(field.values(run, context)));
  const values = runs.map((): string[] => []);
  eachEventOf(context.store, runs, (ref, owner) =>
    values[owner]?.push(...itemsAsValues(name, valuesAt(ref, name))),
  );
  return values.map(valueTexts);
}

function countOf(value: string, runs: readonly Run[]): Count {
  const inState = (wanted: RunState): number => runs.filter(({ state }) => state === wanted).length;
  const [failed, succeeded] = [inState('failed'), inState('succeeded')];
  const tooks = runs.filter(hasEnded).flatMap((run) => tookOf(run, undefined) ?? []);
  return { value, count: runs.length, failed, decided: resultsIn({ failed, succeeded }), tooks };
}

const tallyOf = cached((context, runs: readonly Run[], name: string): Tally => {
  const all = valuesOf(context, runs, name);
  const byValue = new Map<string, Run[]>();
  for (const [owner, values] of all.entries())
    for (const value of values) pushTo(byValue, value, runs[owner] as Run);
  const counts = Array.from(byValue, ([value, own]) => countOf(value, own));
  return { counts, total: runs.length, valued: all.filter(({ length }) => length > 0).length };
});

/** The runs that match `q`, by their values of a lower-case field. Throws QueryError. */
export function runValues(context: Context, q: string, name: string): Values {
  const { parts, isPartial } = findRuns(context, q);
  return sumOfTallies(
    context,
    { items: parts, isPartial },
    (runs) => tallyOf(context, runs, name),
    (runs) => tallyOf.has(context, runs, name),
    Infinity,
  );
}
