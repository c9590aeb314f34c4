import { REDACTED } from '../../../cellos/json.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { Step, type Steps } from '../../../cellos/runs/steps.ts';
import { addTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { type EventRef, valueAt, valuesAt } from '../../log/segment.ts';
import type { Shape } from '../../log/shape.ts';
import { EVERY_RUN, SOME_RUNS, valueTexts } from '../../query/run-field.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';
import { eachEventOf } from '../../state/run-events.ts';
import { itemsAsValues } from '../breakdown/columns.ts';
import { ANSWER_FOR, ANSWER_PATHS, isTelling } from './fields.ts';

/** A possible cause: that a field has a certain value, or has none. */
export interface Factor {
  field: string;
  value: string | undefined;
}

/** The runs that have a field, as sorted indexes. */
interface Holders {
  /** The steps that report the field. For a run that lost those events, the field is unknown. */
  carriers: Steps;
  any: number[];
  /** The runs whose value was redacted. */
  hidden: number[];
  byValue: Map<string, number[]>;
}

const pathsByStep = weakMemo((_: Shape): (readonly [string, string])[][] => []);

/** The paths of a shape that can be a cause, each as it is spelt and in lower case. */
function tellingPaths(shape: Shape, step: Step): (readonly [string, string])[] {
  const known = pathsByStep(shape);
  known[step] ??= [...shape.paths()]
    .filter((path) => isTelling(path, step))
    .map((path) => [path, path.toLowerCase()]);
  return known[step];
}

function note(owners: number[], owner: number): void {
  if (owners.length === 0 || (owners[owners.length - 1] as number) < owner) {
    owners.push(owner);
    return;
  }
  // `owner` is a run's index. Events of overlapping runs interleave, so it may need inserting to keep the list sorted.
  let index = owners.length;
  while (index > 0 && (owners[index - 1] as number) > owner) index--;
  if (owners[index - 1] !== owner) owners.splice(index, 0, owner);
}

const [UNKNOWN, LACKS, HAS] = [0, 1, 2];

/** The factors of some runs, read once from the log's columns. */
export class FactorTable {
  readonly fields = new Map<string, Holders>();
  /** For each set of steps, how many runs were seen to have exactly that set. */
  readonly bySteps = new Map<Steps, number>();
  readonly #steps: Steps[];
  /** Caches `agreement`, so that a new event among 120,000 runs is explained in 15 ms and not in 100 ms. */
  readonly #agreements = new Map<string, number>();

  constructor(context: Context, runs: readonly Run[]) {
    this.#steps = runs.map(() => EVERY_RUN);
    for (const [name, { explain, values, reportedBy }] of RUN_FIELDS) {
      if (!explain) continue;
      const read = explain.values ?? values;
      runs.forEach((run, owner) => {
        for (const value of valueTexts(read(run, context))) this.#add(name, reportedBy, value, owner);
      });
    }
    eachEventOf(context.store, runs, (ref, owner, step) => this.#read(ref, owner, step));
    for (const steps of this.#steps) addTo(this.bySteps, steps, 1);
  }

  /** If the two factors coincide in every run where both are known, the number of those runs. Otherwise -1. */
  agreement(a: Factor, b: Factor, carriersOf: (field: string) => Steps): number {
    const key = JSON.stringify([a, b].map(({ field, value }) => [field, value, carriersOf(field)]));
    let both = this.#agreements.get(key);
    if (both === undefined) {
      const [first, second] = [
        this.#statesOf(a, carriersOf(a.field)),
        this.#statesOf(b, carriersOf(b.field)),
      ];
      both = 0;
      for (let owner = 0; owner < first.length && both >= 0; owner++) {
        if (first[owner] !== UNKNOWN && second[owner] !== UNKNOWN)
          both = first[owner] === second[owner] ? both + 1 : -1;
      }
      this.#agreements.set(key, both);
    }
    return both;
  }

  #statesOf({ field, value }: Factor, carriers: Steps): Uint8Array {
    const { any = [], hidden = [], byValue } = this.fields.get(field) ?? {};
    const without = value === undefined ? HAS : LACKS;
    const states = Uint8Array.from(this.#steps, (steps) => (steps & carriers ? without : UNKNOWN));
    for (const owner of any) states[owner] = LACKS;
    for (const owner of hidden) states[owner] = UNKNOWN;
    for (const owner of (value !== undefined && byValue?.get(value)) || []) states[owner] = HAS;
    return states;
  }

  #read(ref: EventRef, owner: number, step: Step): void {
    const { groups, groupCodes } = ref.segment;
    const shape = groups[groupCodes[ref.row] as number]?.shape as Shape;
    const carriers = step === Step.aside ? SOME_RUNS : 1 << step;
    (this.#steps[owner] as number) |= carriers;
    for (const [field, path] of tellingPaths(shape, step)) {
      for (const value of itemsAsValues(path, valuesAt(ref, path))) this.#add(field, carriers, value, owner);
    }
    for (const [hostPath, addressPath] of step === Step.aside ? ANSWER_PATHS : []) {
      for (const address of valuesAt(ref, addressPath.toLowerCase()))
        this.#add(ANSWER_FOR + (valueAt(ref, hostPath) ?? 'a host'), SOME_RUNS, address, owner);
    }
  }

  #add(field: string, carriers: Steps, value: string, owner: number): void {
    let holders = this.fields.get(field);
    if (!holders) {
      holders = { carriers, any: [], hidden: [], byValue: new Map() };
      this.fields.set(field, holders);
    }
    holders.carriers |= carriers;
    note(holders.any, owner);
    const owners = value.includes(REDACTED) ? holders.hidden : holders.byValue.get(value);
    if (owners) note(owners, owner);
    else holders.byValue.set(value, [owner]);
  }
}
