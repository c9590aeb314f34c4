import { readEvent, shortType } from '../../../cellos/event.ts';
import { isPrivatePath } from '../../../cellos/masking.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { quantityOf } from '../../query/values.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { exactValue, type ShownValue, shownValue } from '../events/shown-value.ts';
import { eventParts } from './event-parts.ts';
import { runParts } from './run-parts.ts';
import { isNumber, type Spread, spreadOf } from './spread.ts';
import { type Count, ValueCounter } from './value-counter.ts';

export interface BreakdownQuestion {
  list: 'events' | 'runs';
  q: string;
  by: string;
}

interface ValueRow extends ShownValue {
  count: number;
  failed: number;
}

export interface Breakdown extends BreakdownQuestion {
  /** The commonest values. */
  rows: ValueRow[];
  distinct: number;
  /** How many events or runs were counted, and how many of those have no value. */
  total: number;
  missing: number;
  /** Matches that repeat an earlier event, and were not counted. */
  copies: number;
  spread: Spread | undefined;
  /** The field has too many values to hold, so older matches were left out. */
  isCut: boolean;
  isPartial: boolean;
}

const SHOWN_VALUES = 100;
const MOST_RIVALS = 1000;
/** Their filters read numbers and times, and not texts. */
const QUANTITIES = new Set(['seq', 'time', 'duration', 'exit']);
const MOST_VALUES = 250_000;

/** The page shows one breakdown at a time, so only the last is kept. */
const counterOf = cached((_, __: Store, _list: string, _field: string) => new ValueCounter(MOST_VALUES));

/** `type:` matches in part, so a type's term must shut out the types that hold its name. */
function typeRows(top: readonly Count[], counter: ValueCounter): ValueRow[] {
  const types = counter.commonest(MOST_RIVALS).map(({ value }) => value);
  return top.map(({ value, ...counts }) => {
    const rivals = types.filter((type) => type !== value && type.includes(value));
    const { text, term } = shownValue('type', value, rivals);
    return { text: shortType(readEvent({ type: text })), term, ...counts };
  });
}

/** A plain term ignores letter case, and takes 1.0 for 1. Where that could find more than a row counts, its term is exact. */
function valueRows(field: string, top: readonly Count[], counter: ValueCounter): ValueRow[] {
  const likenessOf = (value: string): string =>
    String(quantityOf(value) ?? value.toUpperCase().toLowerCase());
  const isOfTexts = !QUANTITIES.has(field.toLowerCase());
  const alike =
    counter.distinct > MOST_RIVALS
      ? undefined
      : groupedBy([...counter.counts()], ({ value }) => likenessOf(value));
  return top.map(({ value, ...counts }) => {
    const hasRival = isOfTexts && alike?.get(likenessOf(value))?.length !== 1;
    return { ...(hasRival ? exactValue(field, value) : shownValue(field, value)), ...counts };
  });
}

export function breakdown(context: Context, question: BreakdownQuestion): OrProblem<Breakdown> {
  return orProblem(() => {
    const { list, q, by } = question;
    const field = by.toLowerCase();
    const found = (list === 'events' ? eventParts : runParts)(context, q, field);
    const counter = counterOf(context, context.store, list, field);
    const progress = counter.update(found.parts, context.budget());
    const top = counter.commonest(SHOWN_VALUES);
    const isOfNumbers = top[0] !== undefined && isNumber(top[0].value) && !isPrivatePath(field);
    return {
      ...question,
      rows: field === 'type' ? typeRows(top, counter) : valueRows(by, top, counter),
      distinct: counter.distinct,
      total: counter.total,
      missing: counter.total - counter.valued,
      copies: progress === 'whole' ? found.count - counter.total : 0,
      spread: isOfNumbers ? spreadOf(counter.counts()) : undefined,
      isCut: progress === 'full',
      isPartial: found.isPartial || progress === 'late',
    };
  });
}
