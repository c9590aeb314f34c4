import { MASK, maskedClip } from '../masking.ts';
import { mayLookAlike, speltOut } from './look-alike.ts';
import { TOPICS, type Topic, type Trait, type Traits } from './trait.ts';

const LONGEST_SHOWN = 2000;
const MOST_RIVALS = 40;

/** What one of the two compared runs has for a trait, with its values masked. */
export interface Side extends Omit<Trait, 'values' | 'isPrivate'> {
  /** `isOwn` is true if the other run is known not to have this value. */
  values: {
    text: string;
    isOwn: boolean;
    /** The text with invisible characters spelt out, if it is blank or resembles a value of the other run. */
    spelling?: string;
  }[];
}

export interface TraitRow {
  topic: Topic;
  name: string;
  /** `untold`: events were lost or redacted, so it is not known whether the runs differ. */
  verdict: 'differs' | 'untold' | 'same';
  sides: [Side, Side];
  /** The values differ only in parts that are masked or clipped. */
  looksSame: boolean;
}

const shown = (text: string): string => maskedClip(text, LONGEST_SHOWN);

function sideOf({ values, isPrivate, ...rest }: Trait, other: Trait): Side {
  const others = new Set(other.values);
  const rivals = isPrivate
    ? []
    : other.values
        .filter((value) => !values.includes(value))
        .slice(0, MOST_RIVALS)
        .map(shown);
  return {
    ...rest,
    values: values.map((value, index) => {
      const text = isPrivate ? MASK : shown(value);
      const isOwn = other.isWhole && !others.has(value);
      const looksAlike =
        isOwn && index < MOST_RIVALS && rivals.some((rival) => rival !== text && mayLookAlike(text, rival));
      return { text, isOwn, ...((looksAlike || text.trim() === '') && { spelling: speltOut(text) }) };
    }),
  };
}

const textsOf = ({ values }: Side): string => JSON.stringify(values.map(({ text }) => text));

function rowOf(topic: Topic, name: string, first: Trait, second: Trait): TraitRow {
  const sides: [Side, Side] = [sideOf(first, second), sideOf(second, first)];
  const differs = sides.some(({ values }) => values.some(({ isOwn }) => isOwn));
  return {
    topic,
    name: shown(name),
    verdict: differs ? 'differs' : first.isWhole && second.isWhole ? 'same' : 'untold',
    sides,
    looksSame: differs && textsOf(sides[0]) === textsOf(sides[1]),
  };
}

/** A row for each comparable trait, by topic. A value is a difference only if the other run is known to lack it. */
export function compareTraits(first: Traits, second: Traits): TraitRow[] {
  const rows = first.flatMap(({ topic, byName, otherwise }, index) => {
    const other = second[index];
    return [...new Set([...byName.keys(), ...(other?.byName.keys() ?? [])])].flatMap((name) => {
      const [a, b] = [byName.get(name) ?? otherwise, other?.byName.get(name) ?? other?.otherwise];
      const saysNothing = [a, b].every((trait) => trait?.values.length === 0 && !trait.isRedacted);
      return a && b && !saysNothing ? [rowOf(topic, name, a, b)] : [];
    });
  });
  return TOPICS.flatMap((topic) => rows.filter((row) => row.topic === topic));
}
