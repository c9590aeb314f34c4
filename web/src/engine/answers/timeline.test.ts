import { expect, test } from 'vitest';
import { CELL_STATES } from '../../cellos/cell.ts';
import { recordedStore, sceneOf, storeOf } from '../testing/scenes.ts';
import { cell } from './cell-detail.ts';
import { timeline } from './timeline.ts';
import { FOLDED_LANES } from './timeline-lanes.ts';
import { selectRuns } from './timeline-runs.ts';

const event = (step: string, cellId: string, time: number | undefined, data = {}) => ({
  type: `dev.cellos.events.cell.lifecycle.v1.${step}`,
  time: time === undefined ? undefined : new Date(time).toISOString(),
  data: { cellId, specId: 'job', ...data },
});
const run = (id: string, from: number, to: number, data = {}) => [
  event('started', id, from, data),
  event('destroyed', id, to, { outcome: 'succeeded', ...data }),
];
const QUESTION = { q: '', by: 'spec', opened: [], isHeld: false, offset: 0, limit: 100 };
const ask = (store, more = {}, at?: number) => timeline(sceneOf(store, at, 1000), { ...QUESTION, ...more });
const labels = (answer) => answer.lanes.map((lane) => lane.labels);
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
  expect(ask(store, { q: 'is:failure', picked: 1 })).toMatchObject({
    total: 1,
    picked: { state: 'failed', took: 10 },
  });
  expect(ask(store, { q: 'colour:red' }).problem).toBeDefined();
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

test('the server’s list adds the runs whose events are gone, once', () => {
  const store = storeOf([...run('a', 100, 110), ...run('b', 120, 130)]);
  const listed = (id, startedAt) => ({
    id,
    specId: 'job',
    phase: 'destroyed',
    startedAt,
    endedAt: startedAt + 10,
  });
  store.cells.list([listed('a', 0), listed('b', 120), listed('c', 50)], 4);
  expect(labels(ask(store))).toEqual(['acab']);
});

test('a run with no time is counted, not drawn', () => {
  expect(ask(storeOf([event('started', '__proto__', undefined)]))).toMatchObject({
    total: 1,
    untimed: 1,
    drawn: 0,
  });
});

test('a wide group is folded until it is opened', () => {
  const store = storeOf(Array.from({ length: 30 }, (_, at) => event('started', `c${at}`, at)));
  expect(ask(store).laneCount).toBe(FOLDED_LANES);
  expect(ask(store).lanes[0].group.overlapping).toBe(30 - FOLDED_LANES);
  expect(ask(store, { opened: ['job'] }).laneCount).toBe(30);
});

test('held lanes keep their places; released, trouble sorts first', () => {
  const store = storeOf([...run('a', 10, 20), ...run('m', 10, 20, { specId: 'more' })]);
  ask(store);
  append(store, [...run('b', 5, 15), ...run('z', 0, 5, { specId: 'zed', outcome: 'failed' })]);
  expect(labels(ask(store, { isHeld: true }))).toEqual(['ba', 'm', 'z']);
  expect(labels(ask(store))).toEqual(['z', 'b', 'a', 'm']);
});

test('past the limit it keeps the open runs and those that ended last', () => {
  const store = storeOf([
    event('started', 'open', 0),
    ...run('a', 1, 2),
    ...run('b', 3, 9),
    ...run('c', 4, 9),
    ...run('d', 5, 20),
  ]);
  const { runs, total } = selectRuns(sceneOf(store), () => true, 3);
  expect([runs.map(({ cell }) => cell.id), total]).toEqual([['open', 'c', 'd'], 5]);
});

test('on the real recording it has the runs that the cells’ pages have', () => {
  const scene = sceneOf(recordedStore());
  const paged = scene.cells().flatMap(({ id }) => cell(scene, { id, runLimit: 100 }).runs);
  const { runs } = selectRuns(scene, () => true, Infinity);
  expect(paged.length).toBeGreaterThan(5);
  expect(new Map(runs.map(({ key, cell }) => [key, cell.state]))).toEqual(
    new Map(paged.map(({ firstSeq, cell }) => [firstSeq, cell.state])),
  );
});
