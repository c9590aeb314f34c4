import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { typeOf } from '../../cellos/catalogue/catalogue.ts';
import { hasEnded } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import { serverStatusOf } from '../../cellos/formation.ts';
import { predicateOf } from '../../cellos/reading.ts';
import { readCells, readFormations } from '../../cellos/snapshots.ts';
import { cell } from '../answers/cells/cell-detail.ts';
import { cells as listCells } from '../answers/cells/cells.ts';
import { changes } from '../answers/cells/changes.ts';
import { events } from '../answers/events/events.ts';
import { attention } from '../answers/overview/overview.ts';
import { run } from '../answers/runs/detail.ts';
import { Ranges } from '../log/ranges.ts';
import { eventAt } from '../log/segment.ts';
import { searchIn } from '../query/event-search.ts';
import { contextOf, fixture, recordedStore, storeOf } from '../testing/contexts.ts';

const detail = (store, id: string, at?: number) => cell(contextOf(store, at), { id });
const runsOf = (store, id: string) =>
  detail(store, id).recent.seqs.map((seq) => run(contextOf(store), { seq }));
const ALL = { rangeMs: undefined };
const listOf = (store, sort, slice) => listCells(contextOf(store), { q: '', sort, ...slice });
const listed = (id: string, more = {}) =>
  readCells([{ id, state: 'destroyed', outcome: 'succeeded', ...more }]);

describe('the real recording', () => {
  const store = recordedStore();

  test('replayed, each cell’s first run is as the real server lists it', () => {
    const records = JSON.parse(fixture('cells.json'));
    expect(records.length).toBeGreaterThan(5);
    for (const { id, state, outcome, exit_code, started_at } of records) {
      const first = runsOf(store, id)[0].run;
      expect([hasEnded(first), first.state], id).toEqual([state === 'destroyed', outcome ?? state]);
      expect(first.exitCode ?? null, id).toBe(exit_code === -1 ? null : exit_code);
      expect(first.startedAt, id).toBe(started_at ? Date.parse(started_at) : undefined);
    }
  });

  test('replayed, each formation is as the real server lists it', () => {
    const { formations } = readFormations(JSON.parse(fixture('formations.json')));
    const replayed = store.formations
      .all(undefined)
      .map(({ id, state }) => [id, state === 'deleted' ? 'failed' : serverStatusOf(state)]);
    expect(store.formations.all(undefined).filter(({ state }) => state === 'deleted')).toMatchObject([
      { name: 'deleted' },
    ]);
    expect(Object.fromEntries(replayed)).toEqual(
      Object.fromEntries(formations.map(({ id, state }) => [id, state])),
    );
  });

  test('the snapshot changes nothing that the events had told', () => {
    const withSnapshot = recordedStore();
    withSnapshot.cells.list(readCells(JSON.parse(fixture('cells.json'))), store.cursor);
    expect(contextOf(withSnapshot).cells()).toEqual(contextOf(store).cells());
  });

  test('every event is of a known type, and reads as a sentence', () => {
    for (const place of searchIn(contextOf(store), '').refs(undefined)) {
      const event = eventAt(place);
      expect(typeOf(event), event.type).toBeDefined();
      expect(predicateOf(event)).not.toMatch(/undefined|NaN|\[object|unknown number/);
    }
  });

  test('real failures get their causes', () => {
    const causes = contextOf(store)
      .cells()
      .map(({ cause }) => cause);
    expect(causes).toEqual(expect.arrayContaining(['exit', 'ttl', 'spawn', 'secret']));
  });
});

test.each([
  [{}, 'succeeded', 'exit 0'],
  [{ exitCode: 2 }, 'failed', 'exit 2'],
  [{ ending: 'oom' }, 'failed', 'killed: out of memory'],
  [{ ending: 'ttl' }, 'failed', 'killed: past its TTL'],
  [{ ending: 'forced' }, 'failed', 'forced end'],
  [{ ending: 'running' }, 'running', ''],
])('a run with %o is %s, %s', (options, state, words) => {
  const shown = detail(storeOf(runEvents({ cellId: 'a', ...options })), 'a').cell;
  expect([shown.state, endWords(shown)]).toEqual([state, words]);
});

test('a run that is past its TTL with no end seen says so', () => {
  const store = storeOf(runEvents({ cellId: 'a', at: 0, ttlSeconds: 60, ending: 'running' }));
  const shownAt = (now: number) => cell(contextOf(store, undefined, now), { id: 'a' }).cell;
  expect(shownAt(50_000)).toMatchObject({ state: 'running', doubt: undefined });
  expect(shownAt(61_000)).toMatchObject({ state: 'unknown', doubt: 'overdue', took: undefined });
});

test('a forced end has no exit code, whatever was reported', () => {
  const [forced] = runsOf(storeOf(runEvents({ cellId: 'a', ending: 'forced' })), 'a');
  expect(forced.run.exitCode).toBeUndefined();
  expect(forced.story.ending).toBe('forced');
});

test('a run has its phases, and evidence of isolation unless it is the stub', () => {
  const store = storeOf([
    ...runEvents({ cellId: 'a', artifact: { name: 'x' } }),
    ...runEvents({ cellId: 'b', stub: true }),
  ]);
  const [a, b] = ['a', 'b'].map((id) => runsOf(store, id)[0].story);
  expect(a.phases.map(({ name }) => name)).toEqual(['set-up', 'command', 'export', 'teardown']);
  expect([a, b].map(({ evidence }) => evidence.some(({ isolates }) => isolates))).toEqual([true, false]);
});

test('events replayed over a newer snapshot never take a cell back', () => {
  const all = runEvents({ cellId: 'a' });
  const times = {
    started_at: all.find(({ type }) => type.endsWith('started')).time,
    destroyed_at: all.at(-1).time,
  };
  for (let count = 0; count <= all.length; count++) {
    const store = storeOf(all.slice(0, count));
    store.cells.list(listed('a', { ...times, run_id: 'run-local-001' }), 0);
    expect(detail(store, 'a').cell.state).toBe('succeeded');
    const hasExited = all.slice(0, count).some(({ data }) => (data.exitCode ?? data.commandExitCode) === 0);
    expect(detail(store, 'a', count).cell?.state === 'succeeded').toBe(hasExited);
  }
});

test('a cell that runs again under the same run id shows its latest run', () => {
  const first = runEvents({ cellId: 'a', at: 1000 });
  const store = storeOf([...first, ...runEvents({ cellId: 'a', ending: 'running' })]);
  store.cells.list(listed('a', { run_id: 'run-local-001', destroyed_at: first.at(-1).time }), store.cursor);
  expect(detail(store, 'a')).toMatchObject({
    cell: { state: 'running' },
    counts: { total: 2 },
    serverHas: { isOtherRun: true },
  });
});

test('an earlier run whose start fell in a gap is unknown, not pending', () => {
  const [opened] = runEvents({ cellId: 'a', runId: 'one' });
  const store = storeOf([opened]);
  store.gaps.add({ from: 2, to: 4 });
  for (const [index, value] of runEvents({ cellId: 'a', runId: 'two' }).entries()) {
    store.append({ seq: 5 + index, text: JSON.stringify(value), value });
  }
  expect(runsOf(store, 'a').map((one) => one.run)).toMatchObject([
    { state: 'unknown', doubt: 'gap' },
    { state: 'succeeded' },
  ]);
});

test('the past is never filled in from the present', () => {
  const ending = runEvents({ cellId: 'began-earlier' }).slice(-2);
  const store = storeOf([{}, ...ending]);
  store.cells.list([...listed('began-earlier'), ...listed('no-events')], store.cursor);
  expect(contextOf(store, 1).cells()).toEqual([
    { id: 'began-earlier', state: 'unknown' },
    { id: 'no-events', state: 'unknown' },
  ]);
  expect(changes(contextOf(store, 1), { limit: 9 })).toEqual({ listed: [], total: 0, unknown: 2 });
});

test('a secret with no revocation seen is a failure, until one comes', () => {
  const all = runEvents({ cellId: 'a', secret: { name: 'KEY', delivery: 'env' } });
  const isRevocation = ({ type }) => type.endsWith('revoked');
  const store = storeOf(all.filter((event) => !isRevocation(event)));
  const failures = () => events(contextOf(store), { q: 'is:failure', offset: 0, limit: 9 }).rows;
  expect(failures()).toMatchObject([{ seq: store.cursor, causes: ['unrevoked'] }]);
  expect(attention(contextOf(store), ALL).findings).toMatchObject([{ cause: 'unrevoked', count: 1 }]);
  const value = all.find(isRevocation);
  store.append({ seq: store.cursor + 1, text: JSON.stringify(value), value });
  expect(failures()).toEqual([]);
});

test('a pinned list keeps its order while states change, and new rows join at the end', () => {
  const store = storeOf(runEvents({ cellId: 'a' }));
  const order = (isPinned: boolean) =>
    listOf(store, { key: 'state', isReversed: false }, { offset: 0, limit: 9, isPinned }).rows.map(
      ({ id }) => id,
    );
  expect(order(false)).toEqual(['a']);
  for (const value of runEvents({ cellId: 'b', exitCode: 1 }))
    store.append({ seq: store.cursor + 1, text: '0', value });
  expect(order(true)).toEqual(['a', 'b']);
  expect(order(false)).toEqual(['b', 'a']);
});

test('a pinned list shows each row’s newest state, however many askings ago it changed', () => {
  const [a, b] = ['a', 'b'].map((cellId) => runEvents({ cellId, exitCode: 1 }));
  const untilSpawned = (events) =>
    events.slice(0, events.findIndex(({ type }) => type.endsWith('spawned')) + 1);
  const store = storeOf([...untilSpawned(a), ...untilSpawned(b)]);
  const states = () =>
    listOf(store, { key: 'name', isReversed: false }, { offset: 0, limit: 9, isPinned: true }).rows.map(
      ({ state }) => state,
    );
  expect(states()).toEqual(['running', 'running']);
  store.append({ seq: store.cursor + 1, text: '0', value: a.at(-1) });
  expect(states()).toEqual(['failed', 'running']);
  store.append({ seq: store.cursor + 1, text: '0', value: b.at(-1) });
  expect(states()).toEqual(['failed', 'failed']);
});

test('by state, failures come first and the rest follow, wherever a slice ends', () => {
  const runs = Array.from({ length: 12 }, (_, n) =>
    runEvents({ cellId: `c${n}`, at: n * 60_000, exitCode: n % 2 }),
  );
  const store = storeOf(runs.flat());
  const order = [11, 9, 7, 5, 3, 1, 10, 8, 6, 4, 2, 0].map((n) => `c${n}`);
  for (const isPinned of [false, true]) {
    for (const offset of [0, 3, 4, 9]) {
      const { rows } = listOf(store, { key: 'state', isReversed: false }, { offset, limit: 3, isPinned });
      expect(rows.map(({ id }) => id)).toEqual(order.slice(offset, offset + 3));
    }
  }
});

test('any slice of a long list is that part of its full order', () => {
  const type = 'dev.cellos.events.cell.lifecycle.v1.started';
  const store = storeOf(
    Array.from({ length: 500 }, (_, n) => ({ type, data: { cellId: `c-${(n * 7) % 500}` } })),
  );
  for (const offset of [0, 30, 180, 400]) {
    const { rows } = listOf(store, { key: 'name', isReversed: true }, { offset, limit: 20 });
    expect(rows.map(({ id }) => id)).toEqual(Array.from({ length: 20 }, (_, n) => `c-${499 - offset - n}`));
  }
});

test('ranges join and split', () => {
  const ranges = new Ranges();
  for (const [from, to] of [
    [8, 9],
    [1, 2],
    [3, 5],
  ])
    ranges.add({ from, to });
  ranges.remove({ from: 2, to: 3 });
  expect(ranges.all).toEqual([
    { from: 1, to: 1 },
    { from: 4, to: 5 },
    { from: 8, to: 9 },
  ]);
  expect([ranges.hasBetween(5, 7), ranges.hasBetween(5, 8), ranges.hasBetween(9, Infinity)]).toEqual([
    false,
    true,
    false,
  ]);
});
