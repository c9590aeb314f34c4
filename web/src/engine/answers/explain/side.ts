import type { Run } from '../../../cellos/runs/run.ts';
import type { Steps } from '../../../cellos/runs/steps.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { type Part, ValueCounter } from '../breakdown/value-counter.ts';
import type { Share } from './chance.ts';
import { type Factor, FactorTable } from './factors.ts';

/** Separates a field from its value in a key. A field with a raw NUL in it is not read. */
const DIVIDER = '\0';

function factorOf(key: string): Factor {
  const divide = key.indexOf(DIVIDER);
  return { field: key.slice(0, divide), value: key.slice(divide + 1) };
}

interface FieldSum {
  carriers: Steps;
  any: number;
  hidden: number;
}

/** The factors of one side of a comparison: the set, or the others. */
export class Side {
  readonly tables: readonly FactorTable[];
  readonly fields = new Map<string, FieldSum>();
  readonly #bySteps = new Map<Steps, number>();
  readonly #tally: ValueCounter;

  /** `tally` has counted the values of `tables`. */
  constructor(tables: readonly FactorTable[], tally: ValueCounter) {
    this.tables = tables;
    this.#tally = tally;
    for (const { fields, bySteps } of tables) {
      for (const [steps, count] of bySteps) this.#bySteps.set(steps, (this.#bySteps.get(steps) ?? 0) + count);
      for (const [field, { carriers, any, hidden }] of fields) {
        const sum = this.fields.get(field) ?? { carriers, any: 0, hidden: 0 };
        this.fields.set(field, sum);
        sum.carriers |= carriers;
        sum.any += any.length;
        sum.hidden += hidden.length;
      }
    }
  }

  /** The values that at least two runs have, by a key of their own. */
  *repeated(): Generator<[key: string, factor: Factor]> {
    for (const { value } of this.#tally.counts(2)) yield [value, factorOf(value)];
  }

  shareOf({ field, value }: Factor, carriers: Steps): Share {
    const { any = 0, hidden = 0 } = this.fields.get(field) ?? {};
    let reached = 0;
    for (const [steps, count] of this.#bySteps) if (steps & carriers) reached += count;
    reached = Math.max(reached, any);
    const had = value === undefined ? reached - any : this.#tally.countOf(field + DIVIDER + value);
    return { had, of: Math.max(had, reached - hidden) };
  }
}

const tallyOf = cached((_, __: Store, _side: string) => new ValueCounter(), 2);
const tableOf = cached((context, runs: readonly Run[]) => new FactorTable(context, runs));

const partOf = weakMemo(
  ({ fields }: FactorTable): Part =>
    (add) => {
      for (const [field, { byValue }] of fields) {
        if (field.includes(DIVIDER)) continue;
        for (const [value, owners] of byValue) add(field + DIVIDER + value, owners.length, 0);
      }
      return { total: 0, valued: 0 };
    },
);

/** Undefined if it ran out of time, and must be asked again. */
export function readSide(
  context: Context,
  name: 'set' | 'others',
  parts: readonly (readonly Run[])[],
  isOutOfTime: () => boolean,
): Side | undefined {
  const tables = readInTime(
    parts,
    (runs) => tableOf(context, runs),
    (runs) => tableOf.has(context, runs),
    isOutOfTime,
  );
  const tally = tallyOf(context, context.store, name);
  const isWhole = !tables.isPartial && tally.update(tables.items.map(partOf), context.budget()) === 'whole';
  return isWhole ? new Side(tables.items, tally) : undefined;
}
