import { afterEach, expect, test, vi } from 'vitest';
import { visible } from '../../ui/text.ts';
import { events } from '../answers/events/events.ts';
import { Context } from '../state/context.ts';
import { contextOf, recordedStore, storeOf } from '../testing/contexts.ts';
import { printQuery } from './print.ts';
import { allOf, phrase, term, valued } from './tree.ts';

const event = (kind: string, data: object) => ({ type: `dev.cellos.events.cell.${kind}`, data });
const context = contextOf(
  storeOf([
    event('command.v1.completed', {
      cellId: 'build-7',
      argv: ['cargo', 'build', '--release'],
      exitCode: 101,
    }),
    event('command.v1.completed', { cellId: 'script', argv: ['sh', '-c', 'set -e\nmake all'], exitCode: 0 }),
    event('lifecycle.v1.destroyed', {
      cellId: 'build-8',
      outcome: 'failed',
      reason: '\x1b[1;31merror\x1b[0m: linker failed\n\tat main.rs:3, ask carol@example.com',
    }),
  ]),
);
const rowsOf = (q: string, on = context) =>
  events(on, { q, offset: 0, limit: 5000, isOldestFirst: true }).rows;
const seqsOf = (q: string, on = context) => rowsOf(q, on).map(({ seq }) => seq);

test.each<[string, number[]]>([
  ['type:command.completed', [1, 2]],
  ['type:lifecycle.*ed', [3]],
  ['command.completed', [1, 2]],
  ['"cargo build --release"', [1]],
  ['"cargo --release"', []],
  ['cargo*release', [1]],
  ['data.argv:"cargo build --release"', [1]],
  [`"sh -c 'set -e make all'"`, [2]],
  ['"set -e ↵ make"', [2]],
  ['build-*', [1, 3]],
  ['b?ild-8', [3]],
  ['*-7', [1]],
  ['"build-*"', []],
  ['*', [1, 2, 3]],
  ['"exited 101"', [1]],
  ['"build-7 exited"', [1]],
  ['"build-8 exited"', []],
  ['-exited', [3]],
  ['"error: linker failed at main.rs"', [3]],
  ['error: linker', [3]],
  ['c•••@example.com', [3]],
  ['#2', [2]],
])('%s', (q, expected) => {
  expect(seqsOf(q)).toEqual(expected);
});

test('every row of the real recording is found by its sentence, its type and who acted', () => {
  const real = contextOf(recordedStore());
  const sentences = new Map(rowsOf('', real).map((row) => [row.predicate.replace(/\d+/g, ''), row]));
  for (const { seq, subject, predicate, type, actor } of sentences.values()) {
    const sentence = visible(subject ? `${subject.name} ${predicate}` : predicate).replace(/…$/, '');
    const q = printQuery(
      allOf(term('seq', seq), phrase(sentence), valued('type', type), phrase(actor.label)),
    );
    expect(seqsOf(q, real), q).toEqual([seq]);
  }
  expect(sentences.size).toBeGreaterThan(30);
});

afterEach(() => vi.unstubAllEnvs());

test.each<[string, string, string[]]>([
  ['Europe/Berlin', 'time:2026-10-25', ['10-24T22:00', '10-25T22:59']],
  ['Europe/Berlin', 'time:2026-03-29', ['03-28T23:00', '03-29T21:59']],
  ['Europe/Berlin', 'time:>2026-10-25', ['10-25T23:00']],
  ['Europe/Berlin', 'time:<=2026-03-29', ['03-28T23:00', '03-29T21:59']],
  ['America/Santiago', 'time:2026-09-05', ['09-06T03:59']],
  ['America/Santiago', 'time:2026-09-06', ['09-06T04:00']],
  ['Europe/Berlin', '23:59:00', ['03-29T21:59', '10-25T22:59']],
  ['Europe/Berlin', 'time:>=2026-10-26T00:00+0100', ['10-25T23:00']],
])('in %s, %s', (zone, q, expected) => {
  vi.stubEnv('TZ', zone);
  const times = ['03-28T23:00', '03-29T21:59', '03-29T22:00', '09-06T03:59', '09-06T04:00'];
  times.push('10-24T22:00', '10-25T22:59', '10-25T23:00');
  const store = storeOf(times.map((time) => ({ type: 't', time: `2026-${time}:00Z` })));
  const local = new Context(store, { at: undefined, isUtc: false }, { now: () => 0 }, 0);
  expect(seqsOf(q, local).map((seq) => times[seq - 1])).toEqual(expected);
});
