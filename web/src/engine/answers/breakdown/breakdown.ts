import { readEvent, shortType } from '../../../cellos/event.ts';
import { isCommandPath, isPrivatePath } from '../../../cellos/masking.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { byText, type Comparer, descending, directed } from '../../../lib/order.ts';
import { medianOf } from '../../../lib/sorted.ts';
import { EVENT_TERMS, runFieldOf } from '../../query/run-terms.ts';
import { allOf, exactly, not, type Query, term, valued } from '../../query/tree.ts';
import { quantityOf } from '../../query/values.ts';
import type { Context } from '../../state/context.ts';
import { type ShownValue, shownValue } from '../events/shown-value.ts';
import { firstOf } from '../ordered-list.ts';
import { eventValues } from './event-parts.ts';
import { runValues } from './run-values.ts';
import { isNumber, type Spread, spreadOf } from './spread.ts';
import type { Count, Values } from './tally.ts';

export interface BreakdownQuestion {
  list: 'events' | 'runs';
  q: string;
  by: string;
  /** The commonest values come first unless this says otherwise. */
  order?: { key: BreakdownSortKey; isReversed: boolean };
}

/** Only runs that ended have durations. The 95th percentile is by the nearest rank. */
type Figures = Omit<Count, 'tooks'> & { totalMs?: number; medianMs?: number; p95Ms?: number };

type ValueRow = ShownValue & Omit<Figures, 'value'>;

function figuresOf({ tooks = [], ...count }: Count): Figures {
  if (tooks.length === 0) return count;
  const p95Ms = Float64Array.from(tooks).sort()[Math.ceil(0.95 * tooks.length) - 1];
  return { ...count, totalMs: tooks.reduce((sum, took) => sum + took), medianMs: medianOf(tooks), p95Ms };
}

const commonestFirst = (a: Figures, b: Figures): number => b.count - a.count || (a.value < b.value ? -1 : 1);

const failedShareOf = ({ failed, decided }: Figures): number | undefined =>
  decided > 0 ? failed / decided : undefined;

const ORDERS = {
  count: (a, b) => b.count - a.count,
  value: (a, b) => byText(a.value, b.value),
  failed: (a, b) => descending(failedShareOf(a), failedShareOf(b)),
  total: (a, b) => descending(a.totalMs, b.totalMs),
  median: (a, b) => descending(a.medianMs, b.medianMs),
  p95: (a, b) => descending(a.p95Ms, b.p95Ms),
} satisfies Record<string, Comparer<Figures>>;

export type BreakdownSortKey = keyof typeof ORDERS;

export interface Breakdown extends BreakdownQuestion, Omit<Values, 'counts' | 'valued'> {
  distinct: number;
  /** The first `SHOWN_VALUES` values, in the order that was asked for. */
  rows: ValueRow[];
  /** How many of the counted events or runs have no value. */
  missing: number;
  spread: Spread | undefined;
  /** The terms to add to a value's filter, so that it lists exactly what was counted. */
  counted: Query;
}

const SHOWN_VALUES = 100;
const MOST_RIVALS = 1000;
const MATCHED_IN_PART = new Set(['type', 'hash', 'commit']);
/** Fields whose filters compare numbers or times, so a row's term for them is never an exact match of text. */
const QUANTITIES = new Set(['seq', 'time', 'duration', 'exit']);
/** Ids are values even where they are numbers, so they get no histogram. */
const ID_PATH =
  /^(?:id|subject|source)$|\.correlation\.|(?:[a-z]Id|ID|[._]p?id|[Pp]ort|[Vv]ersion|[Hh]ash|[Dd]igest)$/;

function isQuantity(context: Context, { list, by }: BreakdownQuestion): boolean {
  const field = by.toLowerCase();
  if (field === 'duration' || field === 'exit') return list === 'runs';
  const isNamed = EVENT_TERMS.includes(field) || runFieldOf(context, field) !== undefined;
  return (
    !isNamed && !ID_PATH.test(by) && !/(?:cell|run|spec|tenant|job)id$/.test(field) && !isPrivatePath(field)
  );
}

/** Orders all values before it takes the first, so that a rare value with long runs is not missed. */
function shownOf(counts: readonly Count[], order: BreakdownQuestion['order']): Figures[] {
  if (!order) return firstOf(counts, SHOWN_VALUES, commonestFirst).map(figuresOf);
  const compare = (a: Figures, b: Figures): number => ORDERS[order.key](a, b) || commonestFirst(a, b);
  return firstOf(counts.map(figuresOf), SHOWN_VALUES, directed(compare, order.isReversed));
}

/** The rows shown. A row's term is exact where a plain one, which ignores case and reads 1.0 as 1, could match more. */
function rowsOf({ by, order }: BreakdownQuestion, counts: readonly Count[]): ValueRow[] {
  const field = by.toLowerCase();
  const likenessOf = (value: string): string =>
    String(quantityOf(value) ?? value.toUpperCase().toLowerCase());
  const alike = counts.length > MOST_RIVALS ? undefined : groupedBy(counts, ({ value }) => likenessOf(value));
  return shownOf(counts, order).map(({ value, ...figures }) => {
    const hasRival = MATCHED_IN_PART.has(field) || alike?.get(likenessOf(value))?.length !== 1;
    const own = hasRival && !QUANTITIES.has(field) ? exactly(by, value) : valued(by, value);
    // A one-word command's term would also match longer commands with that word, so a second word is ruled out.
    const isOneWord = isCommandPath(field) && !value.includes(' ');
    const shown = shownValue(by, value, allOf(own, isOneWord && not(term(`${by}.1`, '*'))));
    return {
      ...shown,
      ...figures,
      text: field === 'type' ? shortType(readEvent({ type: shown.text })) : shown.text,
    };
  });
}

export function breakdown(context: Context, question: BreakdownQuestion): Breakdown {
  const field = question.by.toLowerCase();
  const valuesOf = question.list === 'events' ? eventValues : runValues;
  const { counts, valued, ...values } = valuesOf(context, question.q, field);
  const [commonest] = firstOf(counts, 1, commonestFirst);
  const isOfNumbers = commonest !== undefined && isNumber(commonest.value) && isQuantity(context, question);
  const hasRunning = field === 'duration' && values.total > valued;
  return {
    ...question,
    ...values,
    rows: rowsOf(question, counts),
    distinct: counts.length,
    missing: values.total - valued,
    spread: isOfNumbers ? spreadOf(counts) : undefined,
    counted: allOf(values.copies > 0 && not(term('is', 'copy')), hasRunning && not(term('state', 'running'))),
  };
}
