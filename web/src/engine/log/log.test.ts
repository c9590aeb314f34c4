import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { storeOf } from '../testing/contexts.ts';
import { readEnvelope, readPage } from './envelope.ts';
import { textAt } from './segment.ts';

const textsOf = (texts: string[]) => {
  const { log } = storeOf(texts);
  return texts.map((_, index) => textAt(log.find(index + 1)));
};

test('any JSON text comes back to the letter', { tags: ['property'] }, () => {
  const text = fc
    .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom(undefined, 1, '\t'))
    .map(([value, indent]) => JSON.stringify(value, null, indent));
  fc.assert(
    fc.property(fc.array(text, { maxLength: 20 }), (texts) => {
      expect(textsOf(texts)).toEqual(texts);
    }),
    seeded(1, 200),
  );
});

test('so do large integers, odd spellings, deep nesting and very many values', () => {
  const texts = [
    '{"n":18446744073709551615,"f":1.0,"e":1E+2,"z":-0,"s":"\\u00e9\\\\","a":"\\":"}',
    '{"__proto__":{"type":"x"} , "a" : [ ] ,"a":{}}',
    `${'['.repeat(50_000)}1${']'.repeat(50_000)}`,
    JSON.stringify(Array.from({ length: 70_000 }, (_, n) => n)),
  ];
  expect(textsOf(texts)).toEqual(texts);
});

test.each([
  ['{"event":{"a":1},"seq":7}', '{"a":1}'],
  ['{"seq":7,"event":{"a":1}}', '{"a":1}'],
  ['{"seq":7,"event":{"a":1},"more":{"seq":9}}', '{"a":1}'],
  ['{"event":{"a":1},"more":2,"seq":7}', '{"a":1}'],
  [' { "event" : 12345678901234567890 , "seq" : 7 } ', '12345678901234567890'],
  ['{"seq":7,"event":null}', 'null'],
])('the event is cut out of %s', (frame, text) => {
  expect(readEnvelope(frame)).toMatchObject({ seq: 7, text });
});

test.each([
  '',
  '7',
  '{"seq":7}',
  '{"seq":1.5,"event":{}}',
  '{"seq":"7","event":{}}',
  '{"seq":1e30,"event":{}}',
  '{"event":{"seq":7}}',
])('%j is no envelope', (frame) => {
  expect(readEnvelope(frame)).toBeUndefined();
});

test.each(['{"n":18446744073709551615}', '{"inner":[{"seq":8,"event":1},{"seq":9,"event":2}]}', '[{}]'])(
  'a page is cut into its events, with %s in it',
  (text) => {
    const page = readPage(`{"events":[{"seq":1,"event":${text}},{"seq":2,"event":${text}}],"cursor":2}`);
    expect(page).toMatchObject({
      events: [
        { seq: 1, text },
        { seq: 2, text },
      ],
      cursor: 2,
    });
  },
);

test('texts that begin alike come back apart', { tags: ['property'] }, () => {
  const scalar = fc.constantFrom('1', '12', '1.5', '"1"', '"1\\""', '""', 'null', '[]', '{}');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      scalar,
      fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items}]`),
      fc
        .array(fc.tuple(fc.constantFrom('"1":', '"1" : ', '"":'), tie('value')), { maxLength: 2 })
        .map((members) => `{${members.map((member) => member.join(''))}}`),
    ),
  }));
  fc.assert(
    fc.property(fc.array(value, { minLength: 30, maxLength: 60 }), (texts) => {
      expect(textsOf(texts)).toEqual(texts);
    }),
    seeded(2, 60),
  );
});

test('so do more shapes than are remembered', () => {
  const keyed = Array.from({ length: 300 }, (_, n) => `{"key-${n % 100}":${n}}`);
  const texts = [...keyed, JSON.stringify(Array(200_001).fill(0)), ...keyed];
  expect(textsOf(texts)).toEqual(texts);
});
