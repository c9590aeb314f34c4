import { hasEnded, tookOf } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { pushTo } from '../../../lib/push-to.ts';
import { medianOf } from '../../../lib/sorted.ts';
import { valuesAt } from '../../log/segment.ts';
import { valueTexts } from '../../query/run-field.ts';
import { findRuns } from '../../query/run-search.ts';
import { runFieldOf } from '../../query/run-terms.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { eachEventOf } from '../../state/run-events.ts';
import type { Parts } from '../jobs/by-job.ts';
import { gathered } from '../jobs/by-job.ts';
import { countRuns, resultsIn } from '../runs/tallies.ts';
import { itemsAsValues } from './columns.ts';
import type { Count, Values } from './value-counter.ts';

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

const byValueIn = cached((context, runs: readonly Run[], name: string) => {
  const all = valuesOf(context, runs, name);
  const byValue = new Map<string, Run[]>();
  for (const [owner, values] of all.entries())
    for (const value of values) pushTo(byValue, value, runs[owner] as Run);
  return { byValue, total: runs.length, valued: all.filter(({ length }) => length > 0).length };
});

export interface Durations {
  totalMs: number;
  medianMs: number | undefined;
  /** By the nearest rank. */
  p95Ms: number | undefined;
}

/** Of the runs that ended. Undefined if none of them has a duration. */
export function durationsOf(parts: Parts): Durations | undefined {
  const tooks = joined(parts)
    .map((run) => (hasEnded(run) ? tookOf(run, undefined) : undefined))
    .filter((took) => took !== undefined);
  if (tooks.length === 0) return undefined;
  return {
    totalMs: tooks.reduce((sum, took) => sum + took),
    medianMs: medianOf(tooks),
    p95Ms: Float64Array.from(tooks).sort()[Math.ceil(0.95 * tooks.length) - 1],
  };
}

/** The runs that match `q`, by their values of a lower-case field. Throws QueryError. */
export function runValues(
  context: Context,
  q: string,
  name: string,
): Values & { runsOf: Map<string, Parts> } {
  const found = findRuns(context, q);
  const { items, isPartial } = readInTime(
    found.parts,
    (runs) => byValueIn(context, runs, name),
    (runs) => byValueIn.has(context, runs, name),
    context.budget(),
  );
  const runsOf = gathered(items.map(({ byValue }) => byValue));
  const countOf = ([value, parts]: [string, Parts]): Count => {
    const { total, failed, ...counts } = countRuns(parts);
    return { value, count: total, failed, decided: resultsIn({ failed, ...counts }) };
  };
  const sizeOf = ([, parts]: [string, Parts]): number => parts.reduce((sum, { length }) => sum + length, 0);
  return {
    runsOf,
    commonest: (limit) =>
      Array.from(runsOf, (entry) => ({ entry, size: sizeOf(entry) }))
        .sort((a, b) => b.size - a.size || (a.entry[0] < b.entry[0] ? -1 : 1))
        .slice(0, limit)
        .map(({ entry }) => countOf(entry)),
    counts: () => Array.from(runsOf, countOf),
    distinct: runsOf.size,
    total: items.reduce((sum, { total }) => sum + total, 0),
    valued: items.reduce((sum, { valued }) => sum + valued, 0),
    copies: 0,
    isCut: false,
    isPartial: found.isPartial || isPartial,
  };
}
