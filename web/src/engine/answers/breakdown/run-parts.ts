import { tookOf } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import { patternOf, reasonPatternOf } from '../../../cellos/runs/patterns.ts';
import { isInferred, type Run } from '../../../cellos/runs/run.ts';
import { valuesAt } from '../../log/segment.ts';
import { eachEventOf } from '../run-events.ts';
import { findRuns } from '../run-search.ts';
import type { Scene } from '../scene.ts';
import { itemsAsValues } from './columns.ts';
import type { Part } from './tally.ts';

type Value = string | number | undefined | false;

/** A pattern could break a credential up, and so slip past the mask. */
function reasonOf(run: Run): string | undefined {
  const { reason } = run;
  return reason !== undefined && masked(reason) === reason ? reasonPatternOf(run) || reason : reason;
}

const READERS = new Map<string, (run: Run, scene: Scene) => Value | Value[]>([
  ['cell', ({ id }) => id],
  ['state', ({ state }) => state],
  ['cause', ({ cause }) => cause],
  ['exit', ({ exitCode }) => exitCode],
  // A run that goes on has no duration yet.
  ['duration', (run) => tookOf(run, undefined)],
  ['hash', ({ specHash }) => specHash],
  ['tenant', ({ tenant }) => tenant],
  ['who', ({ actor }) => actor?.label],
  ['reason', reasonOf],
  ['like', ({ id }) => patternOf(id)],
  ['formation', (run, { store, at }) => store.formations.naming(run, at).map(({ name }) => name)],
  ['spec', ({ specId }) => specId],
  ['run', ({ runId }) => runId],
  [
    'is',
    (run) => [
      run.cause !== undefined && 'failure',
      isInferred(run) && 'inferred',
      run.isSigned && 'signed',
      run.actor?.isHuman && 'human',
    ],
  ],
  ['seq', ({ seq }) => seq],
]);

/** The fields of runs that are not paths. */
export const RUN_FIELDS = [...READERS.keys()];

const ALIASES = new Map([
  ['name', 'cell'],
  ['data.exitcode', 'exit'],
]);

/** For each run, its values. One may stand twice. */
function valuesOf(scene: Scene, runs: readonly Run[], field: string): Value[][] {
  const read = READERS.get(ALIASES.get(field) ?? field);
  if (read)
    return runs.map((run) => read(run, scene)).map((value) => (Array.isArray(value) ? value : [value]));
  const values = runs.map((): string[] => []);
  eachEventOf(scene.store, runs, (place, owner) => {
    for (const value of itemsAsValues(field, valuesAt(place, field))) values[owner]?.push(value);
  });
  return values;
}

/** The runs that match `q`, to be counted by a lower-case field. Throws QueryError. */
export function runParts(scene: Scene, q: string, field: string): { parts: Part[]; isPartial: boolean } {
  const { parts, isPartial } = findRuns(scene, q);
  const stamp = field === 'formation' ? `${scene.store.formations.membershipVersion} ${scene.at}` : undefined;
  const partOf = (runs: readonly Run[]): Part => ({
    key: runs,
    stamp,
    count(add) {
      let valued = 0;
      valuesOf(scene, runs, field).forEach((values, owner) => {
        const known = values.filter((value) => value !== undefined && value !== false);
        for (const value of known.length > 1 ? new Set(known) : known)
          add(String(value), 1, Number(runs[owner]?.state === 'failed'));
        if (known.length > 0) valued++;
      });
      return { total: runs.length, valued };
    },
  });
  return { parts: parts.map(partOf), isPartial };
}
