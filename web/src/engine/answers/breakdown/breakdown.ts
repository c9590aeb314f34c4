import { readEvent, shortType } from '../../../cellos/event.ts';
import { isPrivatePath } from '../../../cellos/masking.ts';
import { byText, descending, directed } from '../../../lib/order.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { EVENT_TERMS, runFieldOf } from '../../query/run-terms.ts';
import type { Query } from '../../query/tree.ts';
import { allOf, exactly, not, term, valued } from '../../query/tree.ts';
import { quantityOf } from '../../query/values.ts';
import type { Context } from '../../state/context.ts';
import { type ShownValue, shownValue } from '../events/shown-value.ts';
import type { Parts } from '../jobs/by-job.ts';
import { eventValues } from './event-parts.ts';
import { type Durations, durationsOf, runValues } from './run-values.ts';
import { isNumber, type Spread, spreadOf } from './spread.ts';
import type { Count, Values } from './value-counter.ts';

export interface BreakdownQuestion {
  list: 'events' | 'runs';
  q: string;
  by: string;
  /** The commonest values come first unless this says otherwise. */
  order?: { key: BreakdownSortKey; isReversed: boolean };
}

type Tally = Count & Partial<Durations>;
type ValueRow = ShownValue & Omit<Tally, 'value'>;

const failedShareOf = ({ failed, decided }: Tally): number | undefined =>
  decided > 0 ? failed / decided : undefined;

const ORDERS = {
  count: (a, b) => b.count - a.count,
  value: (a, b) => byText(a.value, b.value),
  failed: (a, b) => descending(failedShareOf(a), failedShareOf(b)),
  total: (a, b) => descending(a.totalMs, b.totalMs),
  median: (a, b) => descending(a.medianMs, b.medianMs),
  p95: (a, b) => descending(a.p95Ms, b.p95Ms),
} satisfies Record<string, (a: Tally, b: Tally) => number>;

export type BreakdownSortKey = keyof typeof ORDERS;

export interface Breakdown
  extends BreakdownQuestion,
    Pick<Values, 'distinct' | 'total' | 'copies' | 'isCut' | 'isPartial'> {
  /** The first values in the order. */
  rows: ValueRow[];
  /** How many have no value. */
  missing: number;
  spread: Spread | undefined;
  /** What the filter for a value needs besides its term, to list just what was counted. */
  counted: Query;
}

const SHOWN_VALUES = 100;
const MOST_RIVALS = 1000;
/** Fields whose filters compare numbers or times, and not texts. */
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

/** Sorts all values before it takes the first, so that a rare value with long runs is not missed. */
function firstOf(
  values: Values & { runsOf?: Map<string, Parts> },
  order: BreakdownQuestion['order'],
): Tally[] {
  const timed = (one: Count): Tally => ({ ...one, ...durationsOf(values.runsOf?.get(one.value) ?? []) });
  if (!order) return values.commonest(SHOWN_VALUES).map(timed);
  const compare = (a: Tally, b: Tally): number =>
    ORDERS[order.key](a, b) || b.count - a.count || (a.value < b.value ? -1 : 1);
  return Array.from(values.counts(), timed).sort(directed(compare, order.isReversed)).slice(0, SHOWN_VALUES);
}

/** A plain term ignores letter case, and takes 1.0 for 1. Where that could find more than a row counts, its term is exact. */
function rowsOf({ by, order }: BreakdownQuestion, values: Values): ValueRow[] {
  const field = by.toLowerCase();
  const likenessOf = (value: string): string =>
    String(quantityOf(value) ?? value.toUpperCase().toLowerCase());
  const alike =
    values.distinct > MOST_RIVALS
      ? undefined
      : groupedBy([...values.counts()], ({ value }) => likenessOf(value));
  return firstOf(values, order).map(({ value, ...counts }) => {
    // `type:` and `hash:` match in part.
    const hasRival = field === 'type' || field === 'hash' || alike?.get(likenessOf(value))?.length !== 1;
    const { text, term } = shownValue(
      by,
      value,
      hasRival && !QUANTITIES.has(field) ? exactly(by, value) : valued(by, value),
    );
    return { text: field === 'type' ? shortType(readEvent({ type: text })) : text, term, ...counts };
  });
}

export function breakdown(context: Context, question: BreakdownQuestion): OrProblem<Breakdown> {
  return orProblem(() => {
    const { list, q, by, order } = question;
    const field = by.toLowerCase();
    const values = (list === 'events' ? eventValues : runValues)(context, q, field);
    const { distinct, total, copies, isCut, isPartial } = values;
    const rows = rowsOf(question, values);
    const [commonest] = order ? values.commonest(1).map(({ value }) => value) : rows.map(({ text }) => text);
    const isOfNumbers = commonest !== undefined && isNumber(commonest) && isQuantity(context, question);
    const hasRunning = field === 'duration' && total > values.valued;
    return {
      ...question,
      rows,
      distinct,
      total,
      missing: total - values.valued,
      copies,
      spread: isOfNumbers ? spreadOf(values.counts()) : undefined,
      counted: allOf(copies > 0 && not(term('is', 'copy')), hasRunning && not(term('state', 'running'))),
      isCut,
      isPartial,
    };
  });
}
