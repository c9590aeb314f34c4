import { readInTime, type SoFar } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
/** How many events or runs have this `value`, and how many of those failed. */
export interface Count {
  value: string;
  count: number;
  failed: number;
  /** How many could have failed: all events, and the runs that have a result. */
  decided: number;
  /** The durations of the runs that ended. */
  tooks?: number[];
}

/** Some events or runs by their values of one field. */
export interface Tally {
  counts: Count[];
  /** How many were counted, and how many of those have a value. */
  total: number;
  valued: number;
}

/** The tally of a list's matches, with one count for each value. */
export interface Values extends Tally {
  /** How many matches repeat an earlier event, and so were not counted. 0 if `isCut` or `isPartial`. */
  copies: number;
  /** The field has too many values to hold, so older matches were left out. */
  isCut: boolean;
  isPartial: boolean;
}

const MOST_VALUES = 250_000;
/** Counting also stops once the values' total length reaches this many characters for each value allowed. */
const CHARACTERS_A_VALUE = 128;

/** Adds up the tallies of some parts, from the newest back, until time is up or there are `mostValues` values. */
export function sumOfTallies<Part>(
  context: Context,
  { items, isPartial }: SoFar<Part>,
  tallyOf: (part: Part) => Tally,
  isKnown: (part: Part) => boolean,
  mostValues = MOST_VALUES,
): Values {
  const sums = new Map<string, Count>();
  const tallies = readInTime(items, tallyOf, isKnown, context.budget());
  const values = { total: 0, valued: 0, copies: 0, isCut: false };
  let characters = 0;
  for (const { counts, total, valued } of tallies.items.toReversed()) {
    values.isCut = Math.max(sums.size, characters / CHARACTERS_A_VALUE) >= mostValues;
    if (values.isCut) break;
    values.total += total;
    values.valued += valued;
    for (const { value, count, failed, decided, tooks } of counts) {
      const sum = sums.get(value);
      if (sum) {
        sum.count += count;
        sum.failed += failed;
        sum.decided += decided;
        if (tooks) sum.tooks?.push(...tooks);
      } else {
        sums.set(value, { value, count, failed, decided, tooks: tooks?.slice() });
        characters += value.length;
      }
    }
  }
  return {
    ...values,
    isPartial: isPartial || (tallies.isPartial && !values.isCut),
    counts: [...sums.values()],
  };
}
