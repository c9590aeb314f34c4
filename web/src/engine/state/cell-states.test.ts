import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { readCells } from '../../cellos/snapshots.ts';
import { SMALL } from '../testing/contexts.ts';
import { Store } from './store.ts';

const ENDS = [
  {},
  { exitCode: 2 },
  { ending: 'forced' },
  { ending: 'running' },
  { secret: { name: 'K', delivery: 'env' } },
];

const run = fc.record({ cell: fc.nat(5), end: fc.constantFrom(...ENDS), isNamed: fc.boolean() });
const fate = fc.constantFrom(...Array(12).fill('arrives'), 'lost', 'late', 'listed', 'asked');

function expectAsEachCellSays(store: Store, at: number | undefined) {
  // The time of a moment is its own, and the present's moves on.
  const moment = { at, now: (at ?? store.cursor) * 20_000 };
  const all = [...store.cells.all()].flatMap((entry) => store.cells.stateOf(entry, moment) ?? []);
  expect(store.cellStates.at(moment), `at ${at}`).toEqual(all);
  const counts = store.cellStates.countsAt(moment);
  const states = {};
  for (const { state } of all) states[state] = (states[state] ?? 0) + 1;
  expect([counts.byState(), counts.total, counts.withoutEvents]).toEqual([
    states,
    all.length,
    all.filter(({ seq }) => !seq).length,
  ]);
}

test('a cell at one past event is running at one time and overdue at a later one', () => {
  const store = new Store(SMALL);
  const values = runEvents({ cellId: 'c', at: 0, ttlSeconds: 60, ending: 'running' });
  for (const [index, value] of values.entries())
    store.append({ seq: index + 1, text: JSON.stringify(value), value });
  const stateAt = (now: number) => store.cellStates.at({ at: store.cursor, now })[0].state;
  expect([stateAt(30_000), stateAt(90_000), stateAt(30_000)]).toEqual(['running', 'unknown', 'running']);
});

test('the cellStates of any moment is what each cell says of it, through gaps, late events and eviction', {
  tags: ['property'],
}, () => {
  fc.assert(
    fc.property(
      fc.array(run, { minLength: 4, maxLength: 14 }),
      fc.infiniteStream(fate),
      fc.constantFrom(SMALL, { ...SMALL, events: 20, cells: 2 }),
      (runs, fates, limits) => {
        const store = new Store(limits);
        const values = runs.flatMap(({ cell, end, isNamed }, n) =>
          runEvents({ cellId: `c${cell}`, runId: isNamed ? `r${n}` : undefined, at: n * 60_000, ...end }),
        );
        const late = [];
        values.forEach((value, index) => {
          const envelope = { seq: index + 1, text: JSON.stringify(value), value };
          const range = { from: envelope.seq, to: envelope.seq };
          const what = fates.next().value;
          if (what === 'lost' || what === 'late') {
            store.log.seal();
            store.setGaps(range, [range]);
          } else store.append(envelope);
          if (what === 'late') late.push({ envelope, range });
          if (what === 'listed')
            store.cells.list(readCells([{ id: `c${index % 8}`, state: 'running' }]), index);
          if (what === 'asked') for (const at of [index, undefined]) expectAsEachCellSays(store, at);
          store.keepWindow();
        });
        expectAsEachCellSays(store, undefined);
        for (const { envelope, range } of late) {
          store.insert([envelope]);
          store.setGaps(range, []);
        }
        for (let at = 0; at <= values.length; at++) expectAsEachCellSays(store, at);
        expectAsEachCellSays(store, undefined);
      },
    ),
    seeded(6, 80),
  );
});
