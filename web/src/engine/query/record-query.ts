import type { Context, TimeFrame } from '../state/context.ts';
import { QueryError } from './query-error.ts';
import { textTest } from './text-test.ts';
import type { Query, Term } from './tree.ts';
import type { QuantityTest } from './values.ts';
import { wholeOrGlob } from './values.ts';

export type Test<Item> = (item: Item) => boolean;

/** Undefined leaves the term to the item's events. */
export type Filter<Item> = (term: Term, context: Context) => Test<Item> | undefined;

/** The fields of a list that is not of events. Free text is looked for in `words`. */
export interface RecordFields<Item> {
  noun: string;
  words(item: Item, context: Context): readonly (string | undefined)[];
  filters: Readonly<Record<string, Filter<Item>>>;
}

/** Matches when any of the item's texts does. */
export function textFilter<Item>(
  textsOf: (item: Item, context: Context) => readonly (string | undefined)[],
): Filter<Item> {
  return (term, context) => {
    const matches = wholeOrGlob(term);
    return (item) => textsOf(item, context).some((text) => text !== undefined && matches(text));
  };
}

export function quantityFilter<Item>(
  testOf: (term: Term, frame: TimeFrame) => QuantityTest,
  quantityOf: (item: Item, context: Context) => number | undefined,
): Filter<Item> {
  return (term, context) => {
    const test = testOf(term, context.frame);
    return (item) => test(quantityOf(item, context) ?? Number.NaN);
  };
}

/** `byEvents` is for free text that is not in `words`, and for any other field. Throws QueryError. */
export function compileRecordQuery<Item>(
  query: Query,
  record: RecordFields<Item>,
  context: Context,
  byEvents?: (term: Term) => Test<Item>,
): Test<Item> {
  const compile = (part: Query): Test<Item> => compileRecordQuery(part, record, context, byEvents);
  if (query.kind === 'not') {
    const test = compile(query.part);
    return (item) => !test(item);
  }
  if (query.kind !== 'term') {
    const tests = query.parts.map(compile);
    if (tests.length <= 1) return tests[0] ?? (() => true);
    return query.kind === 'and'
      ? (item) => tests.every((test) => test(item))
      : (item) => tests.some((test) => test(item));
  }
  if (query.field === undefined) {
    const isIn = textTest(query);
    const isInEvents = byEvents?.(query);
    return (item) =>
      isInEvents?.(item) === true ||
      record.words(item, context).some((word) => word !== undefined && isIn(word));
  }
  const filter = Object.hasOwn(record.filters, query.field) ? record.filters[query.field] : undefined;
  const test = filter?.(query, context) ?? byEvents?.(query);
  if (test) return test;
  const known = Object.keys(record.filters).map((field) => `${field}:`);
  throw new QueryError(`${record.noun} have no ${query.field}: field. They have ${known.join(' ')}`, {
    start: query.start,
    end: query.valueStart,
  });
}
