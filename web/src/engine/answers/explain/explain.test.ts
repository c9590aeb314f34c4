import { describe, expect, test } from 'vitest';
import { joined } from '../../../lib/lists.ts';
import { LIMITS } from '../../log/limits.ts';
import { parseQuery } from '../../query/parse.ts';
import { printQuery } from '../../query/print.ts';
import { findRuns } from '../../query/run-search.ts';
import { QUESTIONS } from '../../questions.ts';
import {
  contextOf,
  fileContextOf,
  hurriedContextOf,
  realFleetStore,
  storeOf,
} from '../../testing/contexts.ts';
import { runEvents, seededFleet } from '../../testing/seeded-fleet.ts';
import { attention } from '../overview/overview.ts';
import { logChance } from './chance.ts';
import { explain, slowestTenth } from './explain.ts';
import { poolsOf } from './others.ts';

const LATER = Date.UTC(2027, 0);
const contextOfEvents = (events) => contextOf(storeOf(events, LIMITS), undefined, LATER);
const runsOf = (context, q: string) => joined(findRuns(context, q).parts);
const fleetOf = (length: number, make) =>
  contextOfEvents(Array.from({ length }, (_, place) => make(place)).flat());
const firstOf = (context, q = 'state:failed') => explain(context, { q }).differences[0];

describe('the real fleet', () => {
  const store = realFleetStore();
  const context = contextOf(store, undefined, LATER);
  const { incidents } = attention(fileContextOf(store), { rangeMs: undefined });
  const why = (name: string) =>
    explain(context, {
      q: printQuery(
        incidents.find(({ members }) => members.some((member) => member.name === name)).why.explain,
      ),
    });

  test('release fails with one spec hash and passes with the other', () => {
    const { differences, within, others, othersQ } = why('release');
    const [passed, failed] = ['succeeded', 'failed'].map(
      (state) => runsOf(context, `cell:release state:${state}`)[0],
    );
    expect(printQuery(within)).toBe('job:="release"');
    expect(others).toMatchObject({ succeeded: 29, failed: 0, unknown: 1 });
    expect(runsOf(context, othersQ)).toHaveLength(29);
    expect(differences).toMatchObject([
      {
        name: 'spec hash',
        value: { text: failed.specHash },
        set: { had: 10, of: 10 },
        others: { had: 0, of: 29 },
        instead: { value: { text: passed.specHash }, had: 29, of: 29 },
      },
    ]);
    expect(differences[0].companions.map(({ name }) => name)).toEqual(['command', 'parsed spec']);
  });

  test.each(['unit-tests', 'backup'])('nothing stands out in %s, whose spec never changes', (name) => {
    expect(why(name)).toMatchObject({ differences: [], isTooFew: false });
  });

  test('one run is too few', () => {
    expect(explain(context, { q: 'state:failed job:redacted-release' })).toMatchObject({
      differences: [],
      isTooFew: true,
      reach: 'all',
    });
  });

  test('so are two, which are not said to have nothing in common', () => {
    const second = runsOf(context, 'cell:release state:failed')[1];
    const q = 'cell:release state:failed';
    expect(explain(contextOf(store, second.lastSeq), { q })).toMatchObject({
      set: { total: 2 },
      isTooFew: true,
    });
  });

  test('an earlier moment knows only its own runs', () => {
    const fifth = runsOf(context, 'cell:release state:failed')[4];
    expect(firstOf(contextOf(store, fifth.lastSeq), 'cell:release state:failed').set).toEqual({
      had: 5,
      of: 5,
    });
  });

  test('a stretch with no passes is compared with other times', () => {
    const from = new Date(runsOf(context, 'cell:release state:failed')[0].startedAt).toISOString();
    const answer = explain(context, { q: `cell:release state:failed time:>=${from}` });
    expect(answer).toMatchObject({
      reach: 'ever',
      within: { field: 'cell', value: 'release' },
      others: { succeeded: 29 },
    });
  });

  test('a mistake in the filter is reported', () => {
    expect(QUESTIONS.explain.answer(context, { q: 'state:(' }).problem.message).toBe('state: needs a value');
  });
});

test.each([
  ['cell:a state:failed', ['cell:a -state:failed', '-state:failed']],
  ['cell:a exit:2 time:>-1d', ['cell:a time:>-1d -exit:2', 'cell:a -exit:2', '-exit:2']],
  [
    'cell:a time:>=2026-12-01 time:<2026-12-02',
    ['cell:a -(time:>=2026-12-01 time:<2026-12-02)', '-(cell:a time:>=2026-12-01 time:<2026-12-02)'],
  ],
  [
    '(cell:a OR cell:b) duration:>2s',
    ['(cell:a OR cell:b) -duration:>2s duration:>=0', '-duration:>2s duration:>=0'],
  ],
  ['tenant:acme', ['-tenant:acme']],
  ['cell:a OR -"x y"', ['-(cell:a OR -"x y")']],
])('the others of %s', (q, pools) => {
  expect(poolsOf(parseQuery(q)).map((pool) => printQuery(pool.q))).toEqual(pools);
});

test("Fisher's test gives the tea taster's chances", () => {
  expect(Math.exp(logChance({ had: 4, of: 4 }, { had: 0, of: 4 }))).toBeCloseTo(1 / 70, 12);
  expect(Math.exp(logChance({ had: 3, of: 4 }, { had: 1, of: 4 }))).toBeCloseTo(17 / 70, 12);
});

test('a run with no known result is no pass', () => {
  const context = fleetOf(30, (place) =>
    runEvents(
      'job',
      place,
      { tenant: place < 20 ? 'acme' : 'globex' },
      { exitCode: Number(place < 10), isEndLost: place >= 10 && place < 20 },
    ),
  );
  expect(explain(context, { q: '' })).toMatchObject({
    others: { succeeded: 10, unknown: 10 },
    differences: [{ name: 'tenant', set: { had: 10, of: 10 }, others: { had: 0, of: 10 } }],
  });
});

test('a missing label stands out, and the filter itself does not', () => {
  const context = fleetOf(40, (place) =>
    runEvents(
      'job',
      place,
      { tenant: `t${place % 3}`, labels: place % 4 ? { cache: 'warm' } : {} },
      { exitCode: Number(place % 4 === 0) },
    ),
  );
  expect(firstOf(context)).toMatchObject({
    name: 'label cache',
    value: undefined,
    instead: { value: { text: 'warm' } },
  });
  expect(firstOf(context, 'tenant:t1')).toBeUndefined();
});

test('a masked value is in no text and no term', () => {
  const secret = {
    labels: { token: 'hunter2', owner: 'alice@example.com' },
    argv: ['curl', 'password=hunter2'],
  };
  const context = fleetOf(20, (place) =>
    runEvents('job', place, place % 2 ? secret : {}, { exitCode: place % 2 }),
  );
  const { differences } = explain(context, { q: 'state:failed' });
  expect(differences[0].companions).toHaveLength(2);
  expect(JSON.stringify(differences)).not.toMatch(/hunter2|alice/);
});

test('the slowest tenth is compared with the quicker runs', () => {
  const context = fleetOf(50, (place) =>
    runEvents('job', place, { program: place < 45 ? 'make' : 'bazel' }, { tookMs: 100 + place }),
  );
  const q = printQuery(slowestTenth(context, { q: 'cell:job' }));
  expect(q).toBe('cell:job duration:>=145ms');
  expect(firstOf(context, q)).toMatchObject({
    name: 'program',
    set: { had: 5, of: 5 },
    others: { had: 0, of: 45 },
  });
  expect(slowestTenth(context, { q: 'cell:none' })).toBeNull();
});

test('an answer in instalments claims nothing until it is whole', () => {
  const events = Array.from({ length: 3000 }, (_, place) =>
    runEvents('job', place, { tenant: `t${place % 5}` }, { exitCode: Number(place % 5 === 0) }),
  );
  const store = storeOf(events.flat(), LIMITS);
  expect(explain(hurriedContextOf(store), { q: '' })).toMatchObject({ isPartial: true, differences: [] });
  expect(explain(hurriedContextOf(store), { q: '' }).differences[0].set).toEqual({ had: 600, of: 600 });
});

describe('of 100 seeded fleets', { timeout: 120_000 }, () => {
  const countOf = (firstSeed: number, isPlanted: boolean, holds) =>
    Array.from({ length: 100 }, (_, place) => firstSeed + place).filter((seed) => {
      const { events, cause } = seededFleet(seed, isPlanted);
      return holds(firstOf(contextOfEvents(events)), cause);
    }).length;

  test('a planted cause comes first in at least 95', async ({ annotate }) => {
    const found = countOf(
      1,
      true,
      (first, { name, value }) => first?.name === name && first.value?.text === value,
    );
    await annotate(`first in ${found}`);
    expect(found).toBeGreaterThanOrEqual(95);
  });

  test('with none planted, one is claimed in at most 5', async ({ annotate }) => {
    const claimed = countOf(101, false, (first) => first !== undefined);
    await annotate(`claimed in ${claimed}`);
    expect(claimed).toBeLessThanOrEqual(5);
  });
});
