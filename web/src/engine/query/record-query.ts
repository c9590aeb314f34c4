import type { Context, TimeFrame } from '../state/context.ts';
import { SURELY_A_FIELD } from './parse.ts';
import { QueryError } from './query-error.ts';
import { textTest } from './text-test.ts';
import type { Query, Term } from './tree.ts';
import { isComparison, nameTest, type QuantityTest } from './values.ts';

export type Test<Item> = (item: Item) => boolean;

/** Compiles a term to a test of items. Undefined means that the item's events must be searched instead. */
export type FieldFilter<Item> = (term: Term, context: Context) => Test<Item> | undefined;

/** The fields of a list that is not of events. Free text is looked for in `words`. */
export interface RecordFields<Item> {
  noun: string;
  words(item: Item, context: Context): readonly (string | undefined)[];
  filters: Readonly<Record<string, FieldFilter<Item>>>;
}

export function textFilter<Item>(
  textsOf: (item: Item, context: Context) => readonly (string | undefined)[],
): FieldFilter<Item> {
  return (term, context) => {
    const matches = nameTest(term);
    return (item) => textsOf(item, context).some((text) => text !== undefined && matches(text));
  };
}

export function quantityFilter<Item>(
  testOf: (term: Term, frame: TimeFrame) => QuantityTest,
  quantityOf: (item: Item, context: Context) => number | undefined,
): FieldFilter<Item> {
  return (term, context) => {
    const test = testOf(term, context.frame);
    return (item) => test(quantityOf(item, context) ?? Number.NaN);
  };
}

/**
 * Compiles a query to a test of items. `beyond` may give the test for a term that `record` has none for. For free
 * text, an item matches by its `words` or by the test from `beyond`. Throws QueryError.
 */
export function compileRecordQuery<Item>(
  query: Query,
  record: RecordFields<Item>,
  context: Context,
  beyond?: (term: Term) => Test<Item> | undefined,
): Test<Item> {
  const compile = (part: Query): Test<Item> => compileRecordQuery(part, record, context, beyond);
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
    const isInEvents = beyond?.(query);
    return (item) =>
      isInEvents?.(item) === true ||
      record.words(item, context).some((word) => word !== undefined && isIn(word));
  }
  const filter = Object.hasOwn(record.filters, query.field) ? record.filters[query.field] : undefined;
  const test = filter?.(query, context) ?? beyond?.(query);
  if (test) return test;
  const isTerm = SURELY_A_FIELD.test(query.field) || query.isExact || isComparison(query);
  // An unknown `word:value`, such as a digest or a line of a log, is searched for as free text.
  if (!isTerm) return compile({ ...query, field: undefined, value: `${query.field}:${query.value}` });
  const known = Object.keys(record.filters).map((field) => `${field}:`);
  throw new QueryError(
    `${record.noun} cannot be filtered by ${query.field}:. Their own terms are ${known.join(' ')}`,
    {
      start: query.start,
      end: query.valueStart,
    },
  );
}
