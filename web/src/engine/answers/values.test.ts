import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { contextLines } from '../../cellos/authority/claim-words.ts';
import { authContextOf } from '../../cellos/authority/claims.ts';
import { compareTraits } from '../../cellos/compare/differences.ts';
import { mayLookAlike } from '../../cellos/compare/look-alike.ts';
import { readEvent } from '../../cellos/event.ts';
import { RUN_FIELDS } from '../query/run-fields.ts';
import { QUESTIONS } from '../questions.ts';
import { contextOf, fixture, storeOf } from '../testing/contexts.ts';
import { breakdown } from './breakdown/breakdown.ts';
import { comparedRun } from './compare/compared-run.ts';
import { events } from './events/events.ts';
import { runsCsv } from './runs/csv.ts';
import { runs } from './runs/runs.ts';

const linesOf = (name: string) =>
  fixture(`faults/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const contextFor = (name: string) => contextOf(storeOf(linesOf(name).map((line) => line.event ?? line)));
const sortedBy = (key: string) => ({
  q: '',
  sort: { key, isReversed: false },
  paths: [key],
  offset: 0,
  limit: 99,
});

test.each(['data.authorityEfficiency', 'data.correlation.labels.drift'])('%s sorts by value', (path) => {
  const values = runs(contextFor('fractions'), sortedBy(path)).rows.map((row) => Number(row.values[0]));
  expect(new Set(values).size).toBeGreaterThan(3);
  expect(values).toEqual(values.toSorted((a, b) => a - b));
});

describe('values that a plain filter takes for the same', () => {
  const spellings = ['prod', 'Prod', 'PROD', 'PROD', 'dev'];
  const all = spellings.flatMap((env, n) =>
    runEvents({ cellId: env, at: n * 9000, correlation: { tenantId: env, labels: { env } } }),
  );
  const context = contextOf(storeOf([...all, '{"data":{"n":1}}', '{"data":{"n":1.0}}']));

  test.each([
    ['runs', 'tenant'],
    ['runs', 'cell'],
    ['runs', 'job'],
    ['runs', 'label'],
    ['runs', 'who'],
    ['runs', 'like'],
    ['runs', 'data.correlation.labels.env'],
    ['events', 'cell'],
    ['events', 'data.correlation.tenantId'],
    ['events', 'data.n'],
  ])('each have a row among %s by %s, whose filter finds what it counts', (list, by) => {
    const { rows } = breakdown(context, { list, q: '', by });
    const found = rows.map(
      ({ term: q }) => (list === 'runs' ? runs : events)(context, { ...sortedBy('seq'), q }).total,
    );
    expect(rows.length).toBeGreaterThan(1);
    expect(found).toEqual(rows.map(({ count }) => count));
  });
});

test('the CSV has whole values, and changes only the start of a formula', async () => {
  const paths = ['data.argv', 'data.receipt.name', 'data.correlation.labels.f'];
  const data = linesOf('csv').map(({ event }) => event.data);
  const csv = await runsCsv(contextFor('csv'), { ...sortedBy('seq'), paths }).text();
  const whole = [
    ...data.flatMap(({ argv, reason }) => argv?.join(' ') ?? reason ?? []),
    data.flatMap(({ receipt }) => receipt?.name ?? []).join(', '),
  ];
  for (const value of whole) expect(csv).toContain(`"${value}"`);
  expect(csv.match(/'.{4}/g)).toEqual(["'=1+1"]);
});

test('the CSV has the whole of a reason that a run keeps only the ends of', async () => {
  const reason = `export sink: ${'a long story. '.repeat(900)}`;
  const all = runEvents({ cellId: 'long', exitCode: 1 }).map((event) =>
    event.data.outcome ? { ...event, data: { ...event.data, reason } } : event,
  );
  expect(await runsCsv(contextOf(storeOf(all)), sortedBy('seq')).text()).toContain(reason);
});

test.each([
  [10, 7, '"prod␣"'],
  [16, 13, '"prod\\r"'],
  [22, 19, '\\u{a0}'],
])('what cannot be seen between runs %i and %i is spelt out', (seq, other, spelling) => {
  const context = contextFor('compare');
  const rows = compareTraits(...[seq, other].map((own) => comparedRun(context, { seq: own }).traits));
  expect(rows.flatMap(({ sides }) => sides[0].values.map((value) => value.spelling)).join()).toContain(
    spelling,
  );
});

test.each([
  ['prod', 'pr\u043ed', true],
  ['José', 'Jose\u0301', true],
  ['a b', 'a  b', true],
  ['ab', 'a\u200db', true],
  ['prod', 'prof', false],
])('%s may look like %s: %s', (a, b, isAlike) => expect(mayLookAlike(a, b)).toBe(isAlike));

test.each([...RUN_FIELDS.keys()])('%s: with no value gets a hint', (field) => {
  expect(
    QUESTIONS.runs.answer(contextFor('csv'), { ...sortedBy('seq'), q: `${field}:` }).problem.message,
  ).toBe(`${field}: needs a value`);
});

describe('who acted', () => {
  const rows = events(contextFor('who'), { q: '', offset: 0, limit: 99, isOldestFirst: true }).rows;
  const [subject, agent] = ['01HSAB00000000000000000000', (n: number) => `01HSAG0000000000000000000${n}`];

  test('a URI with too few scopes reads as its structured form does, and says that this is assumed', () => {
    const scopesOf = ({ actor }) => actor.principal.delegates.map(({ scope }) => scope);
    expect([rows[0], rows[2]].map(scopesOf)).toEqual([rows[1], rows[3]].map(scopesOf));
    expect(rows.slice(0, 4).map(({ causes }) => causes)).toEqual([['scope'], ['scope'], [], []]);
    expect(rows.slice(0, 4).map(({ actor }) => actor.principal.delegates[0].isScopeAssumed)).toEqual([
      true,
      undefined,
      true,
      undefined,
    ]);
  });

  test('a caller with no id is named by its type, and a subject is in the row', () => {
    expect(rows.slice(4, 7).map(({ actor }) => actor.label)).toEqual([
      'system',
      'unauthenticated',
      'unknown',
    ]);
    expect(rows[7].about).toBe('orders/42');
  });

  test('a token of 48 hours, and caps that are no list, are findings', () => {
    expect(rows.slice(7).map(({ causes }) => causes)).toEqual([[], ['claims'], ['claims'], [], []]);
  });

  test('an agent acts for the subject, to any depth', () => {
    expect(rows[10].actor.label).toBe(`${agent(0)} for ${subject}`);
    expect(rows[11].actor.links).toEqual([subject, ...[1, 2, 3, 4, 5].map(agent)]);
    const lines = contextLines(authContextOf(readEvent(linesOf('who')[10])), String);
    expect(lines).toContainEqual({ name: 'Acting for the subject', text: agent(0), hidden: agent(0) });
  });
});
