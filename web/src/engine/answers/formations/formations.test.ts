import { expect, test } from 'vitest';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { runs } from '../runs/runs.ts';
import { formation } from './formation-detail.ts';
import { formations } from './formations.ts';

const phase = (id: string, type: string, reason?: string) => [
  {
    type: `dev.cellos.events.cell.formation.v1.${type}`,
    data: { formationId: id, formationName: id, reason },
  },
];
const run = (cellId: string, outcome: string, specId = cellId) => [
  { type: 'dev.cellos.events.cell.lifecycle.v1.started', data: { cellId, specId } },
  { type: 'dev.cellos.events.cell.lifecycle.v1.destroyed', data: { cellId, specId, outcome } },
];
const manifest = {
  coordinator: 'lead',
  members: [{ id: 'lead' }, { id: 'db', authorizedBy: 'lead' }],
  json: '{}',
};
const PAGE = { offset: 0, limit: 50 };

function fleet(statuses: Record<string, string>, ...steps: object[][]) {
  const time = (second: number) => new Date(Date.UTC(2026, 0, 1, 0, second)).toISOString();
  const store = storeOf(steps.flat().map((event, index) => ({ ...event, time: time(index) })));
  const listed = Object.entries(statuses).map(([id, state]) => ({ id, name: id, state, manifest }));
  store.formations.list(listed, store.cursor);
  return {
    detail: (key: string, at?: number) => formation(contextOf(store, at), { key }),
    states: (key: string, at?: number) =>
      formation(contextOf(store, at), { key }).tree.map(({ node }) => node.cell?.state),
    names: (q: string) =>
      formations(contextOf(store), { q, ...PAGE, sort: { key: 'name' } }).rows.map(({ name }) => name),
    runStates: (q: string) =>
      runs(contextOf(store), { q, ...PAGE, paths: [], sort: { key: 'started' } }).rows.map(
        ({ state }) => state,
      ),
  };
}

test('formations with the same members, one after the other, each keep their own runs', () => {
  const { states, detail, runStates } = fleet(
    { first: 'failed', second: 'pending' },
    run('db', 'succeeded'),
    phase('first', 'created'),
    run('lead', 'failed'),
    phase('first', 'failed'),
    phase('second', 'created'),
    run('lead', 'succeeded'),
    run('db-7f3a', 'succeeded', 'db'),
  );
  expect(states('first')).toEqual(['failed', undefined]);
  expect(states('second')).toEqual(['succeeded', 'succeeded']);
  expect(states('second', 7)).toEqual([undefined, undefined]);
  expect(detail('first').tree[0].node).toMatchObject({ earlierRun: 4, sharedWith: [] });
  expect(detail('first').formation.memberStates).toEqual({ failed: 1 });
  expect(runStates('formation:first')).toEqual(['failed']);
  expect(runStates('formation:second')).toEqual(['succeeded', 'succeeded']);
});

test('a run that began while both lived is said to be either’s', () => {
  const { detail } = fleet(
    { first: 'pending', second: 'pending' },
    phase('first', 'created'),
    run('db', 'succeeded'),
    phase('second', 'created'),
    run('lead', 'failed'),
  );
  expect(detail('first').tree.map(({ node }) => node.sharedWith)).toEqual([['second'], []]);
  expect(detail('first').formation).toMatchObject({ memberStates: { succeeded: 1 }, sharedMembers: 1 });
  expect(detail('second').formation.memberStates).toEqual({});
});

test('a formation that goes on after a failure lives on, and one that ended before the history has no run in it', () => {
  const { states } = fleet(
    { again: 'running', old: 'succeeded' },
    phase('again', 'created'),
    phase('again', 'failed'),
    run('lead', 'succeeded'),
    phase('again', 'running'),
  );
  expect(states('again')).toEqual(['succeeded', undefined]);
  expect(states('old')).toEqual([undefined, undefined]);
});

test.each(['failed', 'cancelled'])(
  'a deleted formation is deleted, though the server lists it as %s',
  (status) => {
    const { detail, names } = fleet(
      { gone: status },
      phase('gone', 'created'),
      phase('gone', 'failed', 'deleted by operator'),
    );
    expect(detail('gone').formation.state).toBe('deleted');
    expect(detail('gone').phases.map((mark) => mark.phase)).toEqual(['pending', 'deleted']);
    expect([names('state:deleted'), names('state:failed'), names('is:failure')]).toEqual([['gone'], [], []]);
  },
);
