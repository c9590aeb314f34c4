import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../../e2e/support/seeded.ts';
import { CELL_STATES } from '../../../cellos/cell.ts';
import { LIMITS } from '../../log/limits.ts';
import { QUESTIONS } from '../../questions.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { plannedRun, witness } from '../../testing/witness.ts';
import { FOLDED_LANES } from './lanes.ts';
import { runRow } from './timeline.ts';

const event = (step: string, cellId: string, time: number | undefined, data = {}) => ({
  type: `dev.cellos.events.cell.lifecycle.v1.${step}`,
  time: time === undefined ? undefined : new Date(time).toISOString(),
  data: { cellId, specId: 'job', ...data },
});
const run = (id: string, from: number, to: number, data = {}) => [
  event('started', id, from, data),
  event('destroyed', id, to, { outcome: 'succeeded', ...data }),
];
const QUESTION = { q: '', by: 'spec', opened: [], isPinned: false, offset: 0, limit: 100 };
const ask = (store, more = {}, at?: number) =>
  QUESTIONS.timeline.answer(contextOf(store, at, 1000), { ...QUESTION, ...more });
const labels = (answer) => answer.lanes.map((lane) => lane.labels.join(''));
const states = (answer) => answer.lanes.flatMap((lane) => [...lane.states].map((code) => CELL_STATES[code]));

function append(store, values) {
  for (const value of values) store.append({ seq: store.cursor + 1, text: JSON.stringify(value), value });
}

test('each run of a cell is a bar, and runs share a lane unless they overlap', () => {
  const answer = ask(
    storeOf([...run('a', 0, 10), ...run('b', 5, 30), ...run('a', 20, 25), event('started', 'c', 40)]),
  );
  expect(labels(answer)).toEqual(['aac', 'b']);
  expect([...answer.lanes[0].tos]).toEqual([10, 25, Infinity]);
  expect(answer).toMatchObject({ total: 4, earliest: 0, latest: 1000 });
});

test('the filter applies to each run, not to the cell’s latest', () => {
  const store = storeOf([...run('a', 0, 10, { outcome: 'failed' }), ...run('a', 20, 25)]);
  expect(ask(store, { q: 'is:failure' }).total).toBe(1);
  expect(runRow(contextOf(store), { seq: 1 })).toMatchObject({ state: 'failed', took: 10 });
  expect(ask(store, { q: 'state:red' }).problem).toBeDefined();
});

test('a filter is fitted to its runs, and reaches the present only while one of them goes on', () => {
  const store = storeOf([...run('a', 10, 30), ...run('b', 500, 600), event('started', 'c', 700)]);
  expect(ask(store, { q: 'cell:a' })).toMatchObject({ earliest: 10, latest: 30 });
  expect(ask(store, { q: '-cell:a' })).toMatchObject({ earliest: 500, latest: 1000 });
});

test('in the past a run is open, and reaches to that event', () => {
  const store = storeOf([event('started', 'a', 0), ...run('b', 5, 8), event('destroyed', 'a', 50)]);
  ask(store);
  const answer = ask(store, {}, 3);
  expect([states(answer), answer.now]).toEqual([['running', 'succeeded'], 8]);
});

test('a run that may have ended in a gap is unknown, and stops where it was last heard of', () => {
  const store = storeOf([event('started', 'a', 7)]);
  ask(store);
  store.setGaps({ from: 2, to: 5 }, [{ from: 2, to: 5 }]);
  expect([states(ask(store)), ask(store).lanes[0].tos[0]]).toEqual([['unknown'], 7]);
});

test('a run with no time is counted, not drawn', () => {
  expect(ask(storeOf([event('started', '__proto__', undefined)]))).toMatchObject({
    total: 1,
    untimed: 1,
    laneCount: 0,
  });
});

test('a wide group is folded until it is opened', () => {
  const store = storeOf(Array.from({ length: 30 }, (_, at) => event('started', `c${at}`, at)));
  expect(ask(store).laneCount).toBe(FOLDED_LANES);
  expect(ask(store).lanes[0].group.overlapping).toBe(30 - FOLDED_LANES);
  expect(ask(store, { opened: ['job'] }).laneCount).toBe(30);
});

test('pinned lanes keep their places; released, trouble sorts first', () => {
  const store = storeOf([...run('a', 10, 20), ...run('m', 10, 20, { specId: 'more' })]);
  ask(store);
  append(store, [...run('b', 5, 15), ...run('z', 0, 5, { specId: 'zed', outcome: 'failed' })]);
  expect(labels(ask(store, { isPinned: true }))).toEqual(['ab', 'm', 'z']);
  expect(labels(ask(store))).toEqual(['z', 'a', 'b', 'm']);
});

test('without formations each cell is a group, and very many cells are grouped by their names', () => {
  const groupsOf = (cells: number) => {
    const store = storeOf(Array.from({ length: cells }, (_, n) => run(`build-${n}`, n, n + 1)).flat());
    return ask(store, { by: 'formation' }).lanes.map(({ group }) => group.name);
  };
  expect(groupsOf(2)).toEqual(['build-0', 'build-1']);
  expect(groupsOf(101)).toEqual(['build-*']);
});

test('dense runs are merged, none is left out, a failure is never merged away, and a closer view parts them', () => {
  const outcomeOf = (n: number) => (n === 12_345 ? 'failed' : 'succeeded');
  const events = Array.from({ length: 25_000 }, (_, n) =>
    run('a', n * 10, n * 10 + 2, { outcome: outcomeOf(n) }),
  );
  const store = storeOf(events.flat(), LIMITS);
  const [whole] = ask(store).lanes;
  expect(whole.keys.length).toBeLessThan(100);
  expect(whole.counts.reduce((sum, count) => sum + count)).toBe(25_000);
  expect(states({ lanes: [whole] }).filter((state) => state === 'failed')).toHaveLength(1);
  const [near] = ask(store, { view: { span: 1024, end: 102_400 } }).lanes;
  expect(near.counts[near.froms.indexOf(102_000)]).toBe(1);
});

test('laid out as events come, it is as if laid out at once', { tags: ['property'] }, () => {
  fc.assert(
    fc.property(fc.array(plannedRun, { minLength: 3, maxLength: 12 }).map(witness), ({ events }) => {
      const live = storeOf([]);
      for (const [place, value] of events.entries()) {
        // Spread over many chunks.
        live.append({ seq: place * 500 + 1, text: JSON.stringify(value), value });
        ask(live, { by: 'formation', isPinned: place % 5 === 0 });
      }
      const drawn = (answer) => answer.lanes.map(({ group, froms, tos }) => [group, [...froms], [...tos]]);
      expect(drawn(ask(live, { by: 'formation' }))).toEqual(drawn(ask(storeOf(events), { by: 'formation' })));
    }),
    seeded(3, 30),
  );
});
