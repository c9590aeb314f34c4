import type { Run } from '../../../cellos/runs/run.ts';
import type { Steps } from '../../../cellos/runs/steps.ts';
import { addTo } from '../../../lib/lists.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import type { Share } from './chance.ts';
import { type Factor, FactorTable } from './factors.ts';

/** How many runs of a side have a field: with any value, with a redacted one, and with each value. */
interface FieldSum {
  carriers: Steps;
  any: number;
  hidden: number;
  byValue: Map<string, number>;
}

/** The factors of one side of a comparison: the set, or the others. */
export class Side {
  readonly tables: readonly FactorTable[];
  readonly fields = new Map<string, FieldSum>();
  readonly #bySteps = new Map<Steps, number>();

  constructor(tables: readonly FactorTable[]) {
    this.tables = tables;
    for (const { fields, bySteps } of tables) {
      for (const [steps, count] of bySteps) addTo(this.#bySteps, steps, count);
      for (const [field, { carriers, any, hidden, byValue }] of fields) {
        const sum = this.fields.get(field) ?? { carriers, any: 0, hidden: 0, byValue: new Map() };
        this.fields.set(field, sum);
        sum.carriers |= carriers;
        sum.any += any.length;
        sum.hidden += hidden.length;
        for (const [value, owners] of byValue) addTo(sum.byValue, value, owners.length);
      }
    }
  }

  /** The values of a field that at least two runs have. */
  *repeated(field: string): Generator<string> {
    for (const [value, count] of this.fields.get(field)?.byValue ?? []) if (count > 1) yield value;
  }

  shareOf({ field, value }: Factor, carriers: Steps): Share {
    const { any = 0, hidden = 0, byValue } = this.fields.get(field) ?? {};
    let reached = 0;
    for (const [steps, count] of this.#bySteps) if (steps & carriers) reached += count;
    reached = Math.max(reached, any);
    const had = value === undefined ? reached - any : (byValue?.get(value) ?? 0);
    return { had, of: Math.max(had, reached - hidden) };
  }
}

const tableOf = cached((context, runs: readonly Run[]) => new FactorTable(context, runs));
const sideOf = cached((_, __: Store, tables: readonly FactorTable[]) => new Side(tables), 2);

/** The factors of these runs. Undefined if time ran out, and the question must be asked again. */
export function readSide(context: Context, parts: Parts, isOutOfTime: () => boolean): Side | undefined {
  const tables = readInTime(
    parts,
    (runs) => tableOf(context, runs),
    (runs) => tableOf.has(context, runs),
    isOutOfTime,
  );
  return tables.isPartial ? undefined : sideOf(context, context.store, tables.items);
}
