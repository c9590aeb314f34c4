import { describe, expect, test } from 'vitest';
import { eventOf } from '../event-stream.ts';
import { Fleet } from './fleet.ts';

describe.each([1, 2, 3])('the history of seed %d', (seed) => {
  const { stream } = new Fleet({ cells: 320, rate: 0, seed }, Date.UTC(2026, 0, 1, 15)).cellos;
  const stored = stream.read(0, Number.POSITIVE_INFINITY).map((entry) => JSON.parse(eventOf(entry)));
  const events = [...new Map(stored.map((event) => [event.id, event.data.event ?? event])).values()];
  const dataOf = (kind, cell = /./) =>
    events.filter(({ type, data }) => type.endsWith(kind) && cell.test(data.cellId)).map(({ data }) => data);
  /** One letter for each run whose summary arrived: passed or failed. */
  const record = (cell) =>
    dataOf('summary', cell)
      .map(({ commandExitCode }) => (commandExitCode === 0 ? 'p' : 'F'))
      .join('');

  test('has a cell that broke, a flaky one, one that recovered and one that always passes', () => {
    expect(record(/^release$/)).toMatch(/^p{20,}F{5,}$/);
    expect(record(/^unit-tests$/)).toMatch(/(p+F+){6}/);
    expect(record(/^backup$/)).toMatch(/^p+F{5,}p{10,}$/);
    expect(record(/^lint$/)).toMatch(/^p{100,}$/);
    expect(record(/^build-/)).toBe('p'.repeat(30) + 'F'.repeat(6));
    expect(dataOf('destroyed', /^build-411$/)).toMatchObject([{ outcome: 'failed' }]);
  });

  test('changes the spec of the broken cell once, and of no other', () => {
    const specsOf = (cell) => new Set(dataOf('started', cell).map(({ specHash }) => specHash)).size;
    expect([/^release$/, /^unit-tests$/, /^backup$/, /^shard$/].map(specsOf)).toEqual([2, 1, 1, 1]);
    const results = dataOf('command.v1.completed', /^release$/).map(({ argv, exitCode }) =>
      [argv.length, exitCode].join(),
    );
    expect(new Set(results)).toEqual(new Set(['3,0', '4,3']));
  });

  test('is, outside its pipelines, mostly healthy runs of reused specs under one run id', () => {
    const runs = dataOf('network_scope', /^(?!gh-)/);
    const reused = runs.filter(({ cellId }) => runs.filter((run) => run.cellId === cellId).length > 10);
    expect(reused.length / runs.length).toBeGreaterThan(0.75);
    expect(new Set(reused.map(({ runId }) => runId))).toEqual(new Set(['run-local-001']));
    expect(record(/./).replaceAll('p', '').length / runs.length).toBeLessThan(0.1);
  });

  test('loses ends, overlaps runs and stores the odd event twice', () => {
    const ended = dataOf('destroyed', /^thumbnail$/).length / dataOf('network_scope', /^thumbnail$/).length;
    expect(ended).toBeGreaterThan(0.75);
    expect(ended).toBeLessThan(0.9);
    const shard = events.filter(({ type, data }) => data.cellId === 'shard' && /spawned|command/.test(type));
    expect(shard.map(({ type }) => type.split('.').at(-1)).join()).toContain(
      'process_spawned,process_spawned,completed,completed',
    );
    expect(stored.length - events.length).toBeGreaterThan(0);
    expect(stored.length - events.length).toBeLessThan(30);
  });
});
