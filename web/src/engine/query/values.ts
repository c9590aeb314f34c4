import { isRealDay } from '../../lib/real-day.ts';
import type { TimeFrame } from '../state/context.ts';
import { QueryError } from './query-error.ts';
import { globTest } from './text-test.ts';
import type { Term } from './tree.ts';

export function valueError(message: string, term: Term): QueryError {
  return new QueryError(message, { start: term.valueStart, end: term.end });
}

/** Tests text against the whole value, or against a glob. Letter case is ignored, unless the term is exact. */
export function wholeOrGlob({
  value,
  isQuoted,
  isExact,
}: Pick<Term, 'value' | 'isQuoted' | 'isExact'>): (text: string) => boolean {
  if (isExact) return (text) => text === value;
  const wanted = value.toLowerCase();
  // The `i` flag misses letters such as İ, whose lower case is two characters.
  if (isQuoted && /\P{ASCII}/u.test(value)) return (text) => text.toLowerCase() === wanted;
  // A literal, or a glob with stars only at its ends, is tested without making a lower-case copy of each text.
  if (isQuoted || /^\**[^*?]*\**$/.test(value)) return globTest({ value, isQuoted }, 'both');
  const matches = globTest({ value: wanted, isQuoted }, 'both');
  return (text) => matches(text.toLowerCase());
}

/** A literal start of the value or glob, perhaps empty. Every matching text begins with it, in either letter case. */
export function prefixOf({ value }: Pick<Term, 'value'>): string {
  return /^[\w.:/-]*/.exec(value)?.[0] ?? '';
}

/** Big integers stay exact. */
export type Quantity = number | bigint;

export function quantityOf(text: string): Quantity | undefined {
  if (/^-?\d{16,400}$/.test(text)) return BigInt(text);
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

/** The range that one written value covers, both ends included. A date covers a whole day. */
type Extent = readonly [Quantity, Quantity];
export type QuantityTest = (quantity: Quantity) => boolean;

type Reader = (value: string) => Extent | undefined;

/** Bounds on the whole numbers that can pass a comparison. An open side is infinite. */
export interface Span {
  from: number;
  to: number;
}

/** The two ends of a comparison. With `>` and `<`, the end that was written does not pass. */
interface Comparison {
  from: Quantity;
  to: Quantity;
  isStrict: boolean;
}

/** Reads `>x`, `>=x`, `<x`, `<=x`, `x..y`, or `x`. Undefined if the text is none of those. */
function readComparison(text: string, read: Reader): Comparison | undefined {
  const [, operator, rest = ''] = /^([<>]=?)?(.*)$/s.exec(text) ?? [];
  const [first = '', second = first, third] = operator ? [rest] : rest.split('..');
  const [low, high] = [read(first)?.[0], read(second)?.[1]];
  if (low === undefined || high === undefined || third !== undefined || low > high) return undefined;
  const isStrict = operator?.length === 1;
  if (operator?.[0] === '>') return { from: isStrict ? high : low, to: Infinity, isStrict };
  return { from: operator ? -Infinity : low, to: isStrict ? low : high, isStrict };
}

function spanOf(text: string, read: Reader): Span {
  const { from = -Infinity, to = Infinity, isStrict } = readComparison(text, read) ?? {};
  const [low, high] = [Number(from), Number(to)];
  return isStrict ? { from: Math.floor(low) + 1, to: Math.ceil(high) - 1 } : { from: low, to: high };
}

function comparison(text: string, read: Reader): QuantityTest | undefined {
  const ends = readComparison(text, read);
  if (!ends) return undefined;
  const { from, to, isStrict } = ends;
  if (!isStrict) return (quantity) => quantity >= from && quantity <= to;
  return to === Infinity ? (quantity) => quantity > from : (quantity) => quantity < to;
}

export function isComparison({ value, isQuoted }: Term): boolean {
  return !isQuoted && /^[<>]/.test(value);
}

function numberExtent(text: string): Extent | undefined {
  const quantity = quantityOf(text);
  return quantity === undefined ? undefined : [quantity, quantity];
}

export const numberTestOrNone = ({ value }: Term): QuantityTest | undefined =>
  comparison(value, numberExtent);
export const numberSpan = ({ value }: Term): Span => spanOf(value, numberExtent);

/** As `wholeOrGlob`. An id that is a number can also be compared, as in `pipeline:>=9148`. Throws QueryError. */
export function nameTest(term: Term): (text: string) => boolean {
  const matches = wholeOrGlob(term);
  const isRange = !term.isQuoted && term.value.includes('..');
  const test = isComparison(term) ? numberTest(term) : isRange ? numberTestOrNone(term) : undefined;
  return test ? (text) => test(quantityOf(text) ?? Number.NaN) || matches(text) : matches;
}

export function numberTest(term: Term): QuantityTest {
  const test = numberTestOrNone(term);
  if (!test) throw valueError('A number should stand here, as in >0 or 10..20', term);
  return test;
}

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const RELATIVE = /^-(\d+(?:\.\d+)?)([smhdw])$/i;
const ABSOLUTE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/i;
const TIME_OF_DAY = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(\.\d{3})?)?$/;
const DAY_MS = 86_400_000;

function timeExtent(text: string, frame: TimeFrame, isInstant: boolean): Extent | undefined {
  const [, amount, unit = ''] = RELATIVE.exec(text) ?? [];
  if (amount) {
    const time = frame.now - Number(amount) * (UNIT_MS[unit.toLowerCase()] ?? 0);
    return [time, time];
  }
  const [, day, minute, second, fraction, zone = frame.isUtc ? 'Z' : ''] = ABSOLUTE.exec(text) ?? [];
  const offset = zone.toUpperCase().replace(/(?<=[+-]\d\d)(?=\d)/, ':');
  const time = Date.parse(`${day}T${minute ?? '00:00'}${second ?? ':00'}${fraction ?? ''}${offset}`);
  if (Number.isNaN(time) || !isRealDay(day ?? '')) return undefined;
  // Where the clocks change, a day has 23 or 25 hours.
  if (!minute) return [time, Date.parse(`${day}T24:00:00${offset}`) - 1];
  return [time, isInstant || fraction ? time : time + (second ? 999 : 59_999)];
}

export const RECENT_TIMES = ['>-5m', '>-15m', '>-1h', '>-1d'];

export function isRelativeTime({ value }: Term): boolean {
  return /-[\d.]+[smhdw](\.\.|$)/i.test(value);
}

/** A test for a time of day as a row shows it, such as 17:49:00, on any day. Undefined if `text` is no such time. */
export function timeOfDayTest(text: string, { isUtc }: TimeFrame): ((time: number) => boolean) | undefined {
  const [, hour, minute, second, fraction] = TIME_OF_DAY.exec(text) ?? [];
  if (!hour) return undefined;
  const from = Date.parse(`1970-01-01T${hour}:${minute}:${second ?? '00'}${fraction ?? ''}Z`);
  const length = fraction ? 1 : second ? 1000 : 60_000;
  const date = new Date();
  return (time) => {
    date.setTime(time);
    const ofDay = (time - (isUtc ? 0 : date.getTimezoneOffset() * 60_000)) % DAY_MS;
    return ofDay >= from && ofDay < from + length;
  };
}

function timeComparison(term: Term, frame: TimeFrame): [text: string, read: Reader] {
  const value = RELATIVE.test(term.value) ? `>${term.value}` : term.value;
  return [value, (text) => timeExtent(text, frame, /^[<>]/.test(value))];
}

export const timeSpan = (term: Term, frame: TimeFrame): Span => spanOf(...timeComparison(term, frame));

export function timeTest(term: Term, frame: TimeFrame): QuantityTest {
  const isAtTime = timeOfDayTest(term.value, frame);
  if (isAtTime) return (time) => isAtTime(Number(time));
  const test = comparison(...timeComparison(term, frame));
  if (!test) throw valueError('A time should stand here, as in >-15m or >2026-12-01T08:00Z', term);
  return test;
}

/** `2s`, `1.5m` or `250ms`. A bare number is of milliseconds, as `durationMs` is. */
export function durationTest(term: Term): QuantityTest {
  const test = comparison(term.value, (text) => {
    const [, amount, unit = 'ms'] =
      /^(\d+(?:\.\d+)?)(ms|[smhdw])?$/.exec(text.toLowerCase().replace(/min$/, 'm')) ?? [];
    const length = Number(amount) * (UNIT_MS[unit] ?? 1);
    return amount === undefined ? undefined : [length, length];
  });
  if (!test) throw valueError('A duration should stand here, as in >2s or 100ms..5m', term);
  return test;
}

export function oneOf<Option extends string>(term: Term, options: readonly Option[]): Option {
  const option = options.find((known) => known === term.value.toLowerCase());
  if (!option) throw valueError(`${term.field}: takes ${options.join(', ')}`, term);
  return option;
}
