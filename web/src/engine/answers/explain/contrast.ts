/** Which factors set one side apart from the other. */

import type { Steps } from '../../../cellos/runs/steps.ts';
import { FALSE_ALARMS, logChance, type Share } from './chance.ts';
import type { Factor } from './factors.ts';
import { rankOf } from './fields.ts';
import type { Side } from './side.ts';

interface Weighed extends Factor {
  set: Share;
  others: Share;
}

export interface Contrast extends Weighed {
  /** The other factors of its group. Each coincides with the group's strongest factor wherever both are known. */
  companions: Factor[];
  /** The value that over half of the other runs have for this field, if it is rarer in the set. */
  instead: Weighed | undefined;
}

export const FEWEST_RUNS = 2;
// Among many runs even a tiny difference is significant, so a difference must also be large.
const LEAST_GAP = 0.05;
const LEAST_ODDS_RATIO = 2;
const MOST_CONTRASTS = 8;
const MOST_FOLDED = 200;

const rateOf = ({ had, of }: Share): number => had / of;

function varies({ set, others }: Weighed): boolean {
  const had = set.had + others.had;
  return set.of > 0 && others.of > 0 && had >= FEWEST_RUNS && had < set.of + others.of;
}

function isLarge({ set, others }: Weighed): boolean {
  const hasOdds = set.had * (others.of - others.had) >= LEAST_ODDS_RATIO * others.had * (set.of - set.had);
  return set.had >= FEWEST_RUNS && rateOf(set) - rateOf(others) >= LEAST_GAP && hasOdds;
}

function weighAll(set: Side, others: Side, carriersOf: (field: string) => Steps): Weighed[] {
  const fields = new Set([...set.fields.keys(), ...others.fields.keys()]);
  return [...fields].flatMap((field) => {
    const carriers = carriersOf(field);
    const values = new Set<string | undefined>([...set.repeated(field), ...others.repeated(field)]);
    // Having no value is a factor too, except for `like` and `job`: runs omit those if they repeat the cell's name.
    if (field !== 'like' && field !== 'job') values.add(undefined);
    return Array.from(values, (value) => {
      const factor = { field, value };
      return { field, value, set: set.shareOf(factor, carriers), others: others.shareOf(factor, carriers) };
    });
  });
}

/** Groups factors that coincide wherever both are known. Gives at most `MOST_CONTRASTS` groups, strongest first. */
function folded(ranked: readonly Weighed[], agreement: (a: Factor, b: Factor) => number): Weighed[][] {
  const knownOf = ({ set, others }: Weighed): number => set.of + others.of;
  const groups: Weighed[][] = [];
  for (const factor of ranked.slice(0, MOST_FOLDED)) {
    // A few runs could agree by luck, so each factor must be known in at least half of the runs where the other is.
    const goesWith = (other: Weighed): boolean =>
      2 * agreement(other, factor) >= Math.max(knownOf(other), knownOf(factor));
    const group = groups.find(([first]) => first && goesWith(first));
    if (group) group.push(factor);
    else if (groups.length < MOST_CONTRASTS) groups.push([factor]);
  }
  return groups;
}

const byName = (a: Factor, b: Factor): number =>
  Number(a.value === undefined) - Number(b.value === undefined) ||
  rankOf(a.field) - rankOf(b.field) ||
  (`${a.field} ${a.value}` < `${b.field} ${b.value}` ? -1 : 1);

/** The large, significant differences, strongest first. Omits a value that the whole set has in a `filtered` field. */
export function contrastsOf(set: Side, others: Side, filtered: ReadonlySet<string | undefined>): Contrast[] {
  const carriersOf = (field: string): Steps =>
    (set.fields.get(field)?.carriers ?? 0) | (others.fields.get(field)?.carriers ?? 0);
  const tested = weighAll(set, others, carriersOf).filter(varies);
  const restatesFilter = ({ field, set: own }: Weighed): boolean =>
    filtered.has(field.toLowerCase()) && own.had === own.of;
  // Bonferroni's correction for the number of factors that are tested.
  const limit = Math.log(FALSE_ALARMS / tested.length);
  const ranked = tested
    .filter((factor) => isLarge(factor) && !restatesFilter(factor))
    .map((factor) => ({ factor, chance: logChance(factor.set, factor.others) }))
    .filter(({ chance }) => chance <= limit)
    .sort((a, b) => a.chance - b.chance || byName(a.factor, b.factor))
    .map(({ factor }) => factor);

  const tables = [...set.tables, ...others.tables];
  const agreement = (a: Factor, b: Factor): number => {
    let sum = 0;
    for (const table of tables) {
      const both = table.agreement(a, b, carriersOf);
      if (both < 0) return both;
      sum += both;
    }
    return sum;
  };
  return folded(ranked, agreement).map((group) => {
    const [head, ...rest] = group.sort(byName) as [Weighed, ...Weighed[]];
    const rivals = tested.filter(
      (other) =>
        other.field === head.field &&
        other.value !== undefined &&
        rateOf(other.others) > Math.max(0.5, rateOf(other.set)),
    );
    const [instead] = rivals.sort((a, b) => b.others.had - a.others.had || byName(a, b));
    return { ...head, companions: rest, instead };
  });
}
