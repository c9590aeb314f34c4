import type { Query, Term } from './parse.ts';
import { QueryError } from './query-error.ts';
import { textTest } from './text-test.ts';
import { wholeOrGlob } from './values.ts';

export type Test<Item> = (item: Item) => boolean;

/** The fields of a list that is not of events. Free text is looked for in `words`. */
export interface RecordFields<Item> {
  noun: string;
  words(item: Item): readonly (string | undefined)[];
  fields: Readonly<Record<string, (term: Term) => Test<Item>>>;
  /** For free text that is not in `words`, and for any other field. */
  elsewhere?(term: Term): Test<Item>;
}

/** A field that matches when any of the item's texts does. */
export function textField<Item>(
  textsOf: (item: Item) => readonly (string | undefined)[],
): (term: Term) => Test<Item> {
  return (term) => {
    const matches = wholeOrGlob(term);
    return (item) => textsOf(item).some((text) => text !== undefined && matches(text));
  };
}

export function compileRecordQuery<Item>(query: Query, record: RecordFields<Item>): Test<Item> {
  if (query.kind === 'not') {
    const test = compileRecordQuery(query.part, record);
    return (item) => !test(item);
  }
  if (query.kind !== 'term') {
    const tests = query.parts.map((part) => compileRecordQuery(part, record));
    if (tests.length <= 1) return tests[0] ?? (() => true);
    return query.kind === 'and'
      ? (item) => tests.every((test) => test(item))
      : (item) => tests.some((test) => test(item));
  }
  if (query.field === undefined) {
    const isIn = textTest(query);
    const isElsewhere = record.elsewhere?.(query);
    return (item) =>
      isElsewhere?.(item) === true || record.words(item).some((word) => word !== undefined && isIn(word));
  }
  const compile = Object.hasOwn(record.fields, query.field) ? record.fields[query.field] : record.elsewhere;
  if (compile) return compile(query);
  const known = Object.keys(record.fields).map((field) => `${field}:`);
  throw new QueryError(`${record.noun} have no ${query.field}: field. They have ${known.join(' ')}`, {
    start: query.start,
    end: query.valueStart,
  });
}
