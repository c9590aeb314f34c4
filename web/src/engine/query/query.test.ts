import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { signed } from '../../../../demo/sinks.ts';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { completions } from '../answers/events/suggestions.ts';
import { histogram } from '../answers/histograms/events.ts';
import { QUESTIONS } from '../questions.ts';
import { contextOf, storeOf } from '../testing/contexts.ts';
import { narrowedBy } from './parse.ts';
import { printQuery } from './print.ts';
import { term, valued } from './tree.ts';

const CELL = 'dev.cellos.events.cell';
const event = (kind: string, minute: number, data: object, more = {}) => ({
  type: `${CELL}.${kind}`,
  id: `e${minute}`,
  source: 'cellos-supervisor',
  time: `2026-12-01T08:0${minute}:00Z`,
  data,
  ...more,
});
const AGENT = { source: 'principal://operator/alice/delegate/agent-7?scope=tool:get' };

const store = storeOf([
  event('lifecycle.v1.started', 0, { cellId: 'build-7', runId: 'r1', correlation: { tenantId: 'Acme' } }),
  event('command.v1.completed', 1, { cellId: 'build-7', exitCode: 2, argv: ['make', 'say "hi"'] }, AGENT),
  event('lifecycle.v1.destroyed', 2, {
    cellId: 'build-7',
    outcome: 'failed',
    reason: 'Timeout in step\ntwo',
  }),
  event('command.v1.completed', 3, { cellId: 'build-70', exitCode: 0 }),
  signed(event('lifecycle.v1.destroyed', 4, { cellId: 'lint', outcome: 'succeeded' })),
  event('formation.v1.created', 5, { formationId: 'f-1', formationName: 'shop' }),
  '{"type":"other","time":"never","data":{"big":9007199254740993,"name":"caf\\u00e9","exitCode":"7"}}',
]);
store.formations.list(
  [
    {
      id: 'f-1',
      name: 'shop',
      state: 'pending',
      manifest: { coordinator: 'lint', members: [{ id: 'lint' }], json: '' },
    },
  ],
  7,
);
const context = contextOf(store, undefined, Date.parse('2026-12-01T08:05:30Z'));
const ask = (q: string, on = context) =>
  QUESTIONS.events.answer(on, { q, offset: 0, limit: 1000, isOldestFirst: true });
const seqsOf = (q: string, on = context) => ask(q, on).rows.map(({ seq }) => seq);

test.each<[string, number[]]>([
  ['', [1, 2, 3, 4, 5, 6, 7]],
  ['timeout', [3]],
  ['TENANTID', [1]],
  ['CAFÉ', [7]],
  ['"in step"', [3]],
  ['"say \\"hi\\""', [2]],
  ['"\\"exitCode\\":2"', [2]],
  ['a.b', []],
  ['type:destroyed', [3, 5]],
  ['type:signed_envelope', [5]],
  ['type:command*completed', [2, 4]],
  ['cell:build-7', [1, 2, 3]],
  ['CELL:Build-*', [1, 2, 3, 4]],
  ['cell:"build-*"', []],
  ['cell:build', []],
  ['cell:lint', [5]],
  // Its member ran before it was created.
  ['formation:shop', [6]],
  ['formation:f-*', [6]],
  ['state:failed', [1, 2, 3]],
  ['run:r1', [1]],
  ['source:cellos-*', [1, 3, 4, 5, 6]],
  ['who:alice', [2]],
  ['who:agent-*', [2]],
  ['is:human', [2]],
  ['is:signed', [5]],
  ['is:failure', [2, 3]],
  ['cause:exit', [2]],
  ['data.exitCode:>0', [2, 7]],
  ['data.exitcode:<=0', [4]],
  ['data.exitCode:0..2', [2, 4]],
  ['data.exitCode:7', [7]],
  ['data.exitCode:*', [2, 4, 7]],
  ['data.big:9007199254740993', [7]],
  ['data.big:9007199254740992', []],
  ['data.big:>9007199254740992', [7]],
  ['data.correlation.tenantId:acme', [1]],
  ['data.argv:make', [2]],
  ['data.argv.1:make', []],
  ['data.outcome:succeeded', [5]],
  ['data.constructor:*', []],
  ['tool:get', [2]],
  ['principal://operator/alice', [2]],
  ['seq:>5', [6, 7]],
  ['seq:2..3', [2, 3]],
  ['time:>2026-12-01T08:03Z', [5, 6]],
  ['time:>=2026-12-01T09:04+01:00', [5, 6]],
  ['time:>-2m', [5, 6]],
  ['time:2026-12-01T08:02', [3]],
  ['time:2026-12-01', [1, 2, 3, 4, 5, 6]],
  ['cell:build-7 type:started', [1]],
  ['cell:lint OR cell:build-7 is:failure', [2, 3, 5]],
  ['(cell:lint OR cell:build-7) type:destroyed', [3, 5]],
  ['seq:1 or seq:2', [1, 2]],
  ['or', [1, 2, 3, 4, 5, 6]],
  ['-cell:build-*', [5, 6, 7]],
  ['-(is:failure OR seq:>3)', [1]],
  ['NOT is:failure AND seq:<3', [1]],
])('%s', (q, expected) => {
  expect(seqsOf(q)).toEqual(expected);
});

test.each([
  ['(a b', '(', 'never closed'],
  ['a ) b', ')', 'closes nothing'],
  ['a "b c', '"b c', 'quote is never closed'],
  ['OR a', 'OR', 'each side'],
  ['a cell:', 'cell:', 'needs a value'],
  ['seq:>abc x', '>abc', 'A number'],
  ['data.exitCode:>high', '>high', 'A number'],
  ['time:>2026-02-30', '>2026-02-30', 'A time'],
  ['is:broken', 'broken', 'failure, human'],
  ['state:broken', 'broken', 'takes failed'],
])('%s is refused at %s', (q, place, words) => {
  const { problem } = ask(q);
  expect(q.slice(problem.start, problem.end)).toBe(place);
  expect(problem.message).toContain(words);
});

test('no text makes a query throw', { tags: ['property'] }, () => {
  const part = fc.oneof(
    fc.string(),
    fc.constantFrom('(', ')', '"', '-', ' OR ', ' ', 'time:', 'seq:', '>', '..', '*', '\\'),
  );
  fc.assert(
    fc.property(fc.array(part), (parts) => {
      const answer = ask(parts.join(''));
      expect(answer.problem?.message ?? answer.total).toBeDefined();
    }),
    seeded(2, 500),
  );
  expect(ask('('.repeat(500)).problem.message).toContain('32 deep');
});

test('the term for any value finds that value and no other', { tags: ['property'] }, () => {
  fc.assert(
    fc.property(
      fc.string({ minLength: 1, unit: 'grapheme' }),
      fc.string({ unit: 'binary-ascii' }),
      (key, value) => {
        const on = contextOf(storeOf([{ data: { [key]: value } }, { data: { [key]: `${value}x` } }]));
        expect(seqsOf(printQuery(valued(`data.${key}`, value)), on)).toEqual([1]);
      },
    ),
    seeded(3, 300),
  );
  expect(seqsOf(printQuery(narrowedBy('cell:lint OR cell:build-7', term('type', 'destroyed'))))).toEqual([
    3, 5,
  ]);
});

test('a value is found however its beginning is spelt', () => {
  const ids = ['"Kit-1"', '"\\u006bit-1"', '"k\\u0069t-1"', '"\u212ait-1"', '"ki"', '"kat-1"'];
  const on = contextOf(storeOf(ids.map((id) => `{"data":{"cellId":${id}}}`)));
  expect(seqsOf('cell:kIT-1', on)).toEqual([1, 2, 3]);
  expect(seqsOf('data.cellId:kit*1', on)).toEqual([1, 2, 3, 4]);
});

test('a new, long search for text gives its first screenful before its count', () => {
  const needles = (count: number) =>
    storeOf(Array(count).fill({ type: 'needle', time: '1970-01-01T00:00:00Z' }));
  const long = needles(700);
  const ask = (q: string, on = contextOf(long, undefined, 0)) =>
    QUESTIONS.events.answer(on, { q, offset: 0, limit: 2 });
  const rows = [{ seq: 700 }, { seq: 699 }];
  expect(ask('needle time:>-1h')).toMatchObject({ isPartial: true, rows });
  expect(ask('needle time:>-1h')).toMatchObject({ isPartial: false, total: 700, rows });
  expect(ask('needle time:>-1h', contextOf(long, undefined, 60_000)).isPartial).toBe(false);
  expect(ask('type:needle').isPartial).toBe(false);
  expect(ask('needle', contextOf(needles(70))).isPartial).toBe(false);
});

test('a paused list keeps its rows, and counts what came after', () => {
  const answer = QUESTIONS.events.answer(context, { q: '', offset: 0, limit: 2, pausedAt: 4 });
  expect(answer).toMatchObject({ total: 4, newer: 3, rows: [{ seq: 4 }, { seq: 3 }] });
});

test('the histogram has every match that has a time, with failures marked', () => {
  const { buckets, untimed } = histogram(context, { q: '' });
  const filled = buckets.filter(({ count }) => count > 0);
  expect(filled.map(({ failures }) => failures)).toEqual([0, 1, 1, 0, 0, 0]);
  expect(filled.map(({ lastSeq }) => lastSeq)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(untimed).toBe(1);
});

test('formation: finds the events of a member that ran in its life', () => {
  const own = storeOf([
    event('formation.v1.created', 0, { formationId: 'f-1', formationName: 'shop' }),
    event('lifecycle.v1.started', 1, { cellId: 'lint' }),
  ]);
  const manifest = { coordinator: 'lint', members: [{ id: 'lint' }], json: '' };
  own.formations.list([{ id: 'f-1', name: 'shop', state: 'pending', manifest }], 2);
  expect(seqsOf('formation:shop', contextOf(own))).toEqual([1, 2]);
});

test('fields and values are completed', () => {
  expect(completions(context, { list: 'events', typed: 'tenant' })).toEqual([
    'tenant',
    'data.correlation.tenantId',
  ]);
  expect(completions(context, { list: 'events', field: 'cell', typed: 'bu' })).toEqual([
    'build-7',
    'build-70',
  ]);
  expect(completions(context, { list: 'cells', field: 'state', typed: 'ru' })).toEqual(['running']);
});

describe('on cells', () => {
  const fleet = contextOf(
    storeOf([
      ...runEvents({ cellId: 'web-2' }),
      ...runEvents({ cellId: 'web-10', exitCode: 3 }),
      ...runEvents({ cellId: 'db', ending: 'oom' }),
      ...runEvents({ cellId: 'cache', ending: 'running' }),
    ]),
  );
  const list = (q: string) =>
    QUESTIONS.cells.answer(fleet, { q, sort: { key: 'name', isReversed: false }, offset: 0, limit: 9 });

  test.each([
    ['', 'cache db web-2 web-10'],
    ['state:failed', 'db web-10'],
    ['state:killed', 'db'],
    ['state:destroyed -is:failure', 'web-2'],
    ['name:WEB-* OR state:running', 'cache web-2 web-10'],
    ['data.exitCode:3', 'web-10'],
    ['memory', 'db'],
  ])('%s', (q, names) => {
    expect(list(q).rows.map(({ id }) => id)).toEqual(names.split(' '));
  });

  test('a field that cells lack is named', () => {
    expect(list('type:x').problem).toMatchObject({ start: 0, end: 5 });
    expect(list('constructor:x')).toMatchObject({ total: 0 });
  });
});
