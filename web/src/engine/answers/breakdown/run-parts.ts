import { tookOf } from '../../../cellos/cell.ts';
import { patternOf, reasonPatternOf } from '../../../cellos/runs/patterns.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { VERDICTS } from '../../../cellos/signatures/checks.ts';
import { valuesAt } from '../../log/segment.ts';
import { FLAG_TESTS, hasVerdict, RUN_FLAGS } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';
import { eachEventOf } from '../../state/run-events.ts';
import { findRuns } from '../runs/search.ts';
import { countRuns } from '../runs/tallies.ts';
import { itemsAsValues } from './columns.ts';
import type { Matches, Part } from './value-counter.ts';

type Value = string | number | undefined;

const READERS = new Map<string, (run: Run, context: Context) => Value | Value[]>([
  ['cell', ({ id }) => id],
  ['state', ({ state }) => state],
  ['cause', ({ cause }) => cause],
  ['exit', ({ exitCode }) => exitCode],
  // A run that goes on has no duration yet.
  ['duration', (run) => tookOf(run, undefined)],
  ['hash', ({ specHash }) => specHash],
  ['tenant', ({ tenant }) => tenant],
  ['who', ({ actor }) => actor?.links],
  ['reason', (run) => reasonPatternOf(run) || run.reason],
  ['like', ({ id }) => patternOf(id)],
  ['formation', (run, { store, at }) => store.formations.formationsOf(run, at).map(({ name }) => name)],
  ['spec', ({ specId }) => specId],
  ['run', ({ runId }) => runId],
  ['is', (run) => RUN_FLAGS.filter((flag) => FLAG_TESTS[flag](run))],
  ['signature', (run) => VERDICTS.filter((verdict) => hasVerdict(run, verdict))],
  ['seq', ({ seq }) => seq],
]);

/** The fields of runs that are not paths. */
export const RUN_FIELDS = [...READERS.keys()];

const ALIASES = new Map([
  ['name', 'cell'],
  ['data.exitcode', 'exit'],
]);

/** For each run, its values. One may stand twice. */
function valuesOf(context: Context, runs: readonly Run[], field: string): Value[][] {
  const read = READERS.get(ALIASES.get(field) ?? field);
  if (read)
    return runs.map((run) => read(run, context)).map((value) => (Array.isArray(value) ? value : [value]));
  const values = runs.map((): string[] => []);
  eachEventOf(context.store, runs, (place, owner) => {
    for (const value of itemsAsValues(field, valuesAt(place, field))) values[owner]?.push(value);
  });
  return values;
}

/** The runs that match `q`, to be counted by a lower-case field. Throws QueryError. */
export function runParts(context: Context, q: string, field: string): Matches {
  const { parts, isPartial } = findRuns(context, q);
  const stamp =
    field === 'formation' ? `${context.store.formations.membershipVersion} ${context.at}` : undefined;
  const partOf = (runs: readonly Run[]): Part => ({
    key: runs,
    stamp,
    count(add) {
      let valued = 0;
      valuesOf(context, runs, field).forEach((values, owner) => {
        const known = values.filter((value) => value !== undefined);
        for (const value of known.length > 1 ? new Set(known) : known)
          add(String(value), 1, Number(runs[owner]?.state === 'failed'));
        if (known.length > 0) valued++;
      });
      return { total: runs.length, valued };
    },
  });
  return { parts: parts.map(partOf), count: countRuns(parts).total, isPartial };
}
