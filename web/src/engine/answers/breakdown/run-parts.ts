import type { Run } from '../../../cellos/runs/run.ts';
import { valuesAt } from '../../log/segment.ts';
import { valueTexts } from '../../query/run-field.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';
import { findRuns } from '../../query/run-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { eachEventOf } from '../../state/run-events.ts';
import { countRuns } from '../runs/tallies.ts';
import { itemsAsValues } from './columns.ts';
import type { Matches, Part } from './value-counter.ts';

const ALIASES = new Map([
  ['name', 'cell'],
  ['data.exitcode', 'exit'],
]);

/** For each run, its values of a field or at a path. */
function valuesOf(context: Context, runs: readonly Run[], name: string): string[][] {
  const field = RUN_FIELDS.get(ALIASES.get(name) ?? name);
  if (field) return runs.map((run) => valueTexts(field.values(run, context)));
  const values = runs.map((): string[] => []);
  eachEventOf(context.store, runs, (ref, owner) =>
    values[owner]?.push(...itemsAsValues(name, valuesAt(ref, name))),
  );
  return values.map(valueTexts);
}

const partOf = cached((context, runs: readonly Run[], name: string): Part => {
  // The part is counted later, if at all. One run shows now what its values depend on.
  valuesOf(context, runs.slice(0, 1), name);
  return (add) => {
    const all = valuesOf(context, runs, name);
    all.forEach((values, owner) => {
      for (const value of values) add(value, 1, Number(runs[owner]?.state === 'failed'));
    });
    return { total: runs.length, valued: all.filter(({ length }) => length > 0).length };
  };
});

/** The runs that match `q`, to be counted by a lower-case field. Throws QueryError. */
export function runParts(context: Context, q: string, name: string): Matches {
  const { parts, isPartial } = findRuns(context, q);
  return {
    parts: parts.map((runs) => partOf(context, runs, name)),
    count: countRuns(parts).total,
    isPartial,
  };
}
