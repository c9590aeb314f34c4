import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { connectionEvents, refreshEvents } from '../../../../../demo/network-events.ts';
import { compareTraits } from '../../../cellos/compare/differences.ts';
import { joined } from '../../../lib/lists.ts';
import { findRuns } from '../../query/run-search.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { baseline } from './baseline.ts';
import { comparedRun } from './compared-run.ts';

const runsOf = (context, q = '') => joined(findRuns(context, q).parts);
const compare = (context, ...seqs: number[]) =>
  compareTraits(...seqs.map((seq) => comparedRun(context, { seq }).traits));
const named = (rows, verdict: string) =>
  Object.fromEntries(
    rows
      .filter((row) => row.verdict === verdict)
      .map(({ name, sides }) => [
        name,
        sides.map(({ values }) => values.map(({ text }) => text).join(' | ')),
      ]),
  );
const rowsOf = (first, second) =>
  compare(contextOf(storeOf([...first, ...second])), first.length, first.length + 1);
const job = (options = {}) => runEvents({ cellId: 'job', ...options });

function withTraffic(address: string, allowed: boolean) {
  const events = job({ egress: ['api.example.com'], artifact: { name: 'report' } });
  const [observer, at] = [{ cellId: 'job', runId: 'run-local-001' }, Date.now()];
  return events.toSpliced(
    events.findIndex(({ type }) => type.endsWith('process_spawned')) + 1,
    0,
    ...refreshEvents(observer, 'api.example.com', [{ at, addresses: [address] }]),
    ...connectionEvents(observer, { at, hostname: 'api.example.com', address, allowed }),
  );
}

describe('on the real fleet', () => {
  const file = new URL('../../../../../e2e/fixtures/real-fleet/stream.jsonl.gz', import.meta.url);
  const lines = gunzipSync(readFileSync(file)).toString().trim().split('\n');
  const store = storeOf(lines.map((line) => JSON.parse(line).event));
  const context = contextOf(store, undefined, Date.UTC(2027, 0));

  test('every failed release differs from the last good one in its spec hash', () => {
    const good = runsOf(context, 'cell:release state:succeeded').at(-1);
    const failed = runsOf(context, 'cell:release state:failed');
    expect(failed).toHaveLength(10);
    for (const { firstSeq, lastSeq, specHash } of failed) {
      expect(baseline(context, { seq: lastSeq })).toEqual({ seq: good.firstSeq, kind: 'good' });
      const differing = named(compare(context, firstSeq, good.firstSeq), 'differs');
      expect(differing['Spec hash']).toEqual([specHash, good.specHash]);
      expect(Object.keys(differing)).toEqual(['Spec hash', 'Command line']);
    }
  });

  test('runs of one spec never differ, whatever they lost', () => {
    const [first, ...rest] = runsOf(context, 'cell:lint');
    const rows = rest.flatMap(({ firstSeq }) => compare(context, first.firstSeq, firstSeq));
    expect(named(rows, 'differs')).toEqual({});
    expect(named(rows, 'untold')).toHaveProperty('Delivery');
  });

  test('a backup that never started lacks its secret, and its command is not seen', () => {
    const { firstSeq } = runsOf(context, 'cell:backup cause:secret').at(-1);
    const rows = compare(context, firstSeq, baseline(context, { seq: firstSeq }).seq);
    expect(Object.values(named(rows, 'differs'))).toEqual([['could not be had', '']]);
    expect(named(rows, 'untold')).toHaveProperty('Program');
  });
});

test('finds what differs in each topic', () => {
  const secret = { name: 'KEY', delivery: 'env' };
  const first = job({ secret, egress: ['a.example'], artifact: { name: 'log', error: 'disk full' } });
  const second = job({ egress: ['a.example', 'b.example'], correlation: { labels: { branch: 'main' } } });
  expect(named(rowsOf(first, second), 'differs')).toMatchObject({
    'Label branch': ['', 'main'],
    'Secret KEY': ['granted by vault', ''],
    'Hosts declared': ['a.example', 'a.example | b.example'],
    'Artifact log': ['failed', ''],
  });
  expect(
    named(rowsOf(withTraffic('192.0.2.1', true), withTraffic('192.0.2.2', false)), 'differs'),
  ).toMatchObject({
    'api.example.com': ['192.0.2.1', '192.0.2.2'],
    'Look-ups of api.example.com': ['allowed', 'denied'],
  });
});

test('no loss of a run’s first or last events makes a difference', () => {
  const secret = { name: 'KEY', delivery: 'env' };
  for (const make of [
    () => withTraffic('192.0.2.1', true),
    () => job({ secret, artifact: { name: 'log' } }),
  ]) {
    const whole = make();
    for (let cut = 1; cut < whole.length; cut++) {
      expect(named(rowsOf(whole, make().slice(0, cut)), 'differs'), `first ${cut}`).toEqual({});
      expect(named(rowsOf(make().slice(cut), whole), 'differs'), `without ${cut}`).toEqual({});
    }
  }
});

test('nor does a gap in the middle', () => {
  const [first, second] = [withTraffic('192.0.2.1', true), withTraffic('192.0.2.1', true)];
  const store = storeOf(first);
  for (const event of second) {
    const seq = store.cursor + 1;
    if (/drift|dns_query/.test(event.type)) store.gaps.add({ from: seq, to: ++store.cursor });
    else store.append({ seq, text: JSON.stringify(event), value: event });
  }
  const rows = compare(contextOf(store), 1, first.length + 1);
  expect(named(rows, 'differs')).toEqual({});
  expect(named(rows, 'untold')).toHaveProperty(['Look-ups of api.example.com']);
});

test('masked values stay masked, and a redacted one is no difference', () => {
  const withSecret = (word: string) =>
    job({ argv: ['login', `password=${word}`], correlation: { labels: { apiKey: word } } });
  const rows = rowsOf(withSecret('hunter2'), withSecret('swordfish'));
  expect(JSON.stringify(rows)).not.toMatch(/hunter2|swordfish/);
  expect(rows.filter(({ looksSame }) => looksSame).map(({ name }) => name)).toEqual([
    'Label apiKey',
    'Command line',
  ]);
  expect(named(rowsOf(job({ argv: ['[redacted]'] }), job()), 'untold')).toHaveProperty(['Command line']);
});

test('the past knows nothing of later events', () => {
  const [first, second] = [job(), job({ argv: ['/usr/bin/false'] })];
  const store = storeOf([...first, ...second]);
  const seq = first.length + 1;
  expect(named(compare(contextOf(store), 1, seq), 'differs')).toHaveProperty(['Command line']);
  expect(named(compare(contextOf(store, seq), 1, seq), 'differs')).toEqual({});
  expect(comparedRun(contextOf(store, 2), { seq })).toEqual({ missing: 'yet' });
});

test('the baseline is an earlier good run of the job, or the run before', () => {
  const fleet = { 'build-1': 0, 'build-2': 0, 'test-3': 0, 'build-4': 1, 'build-5': 0, flaky: 1 };
  const all = [...Object.entries(fleet), ['flaky', 2]];
  const context = contextOf(storeOf(all.flatMap(([cellId, exitCode]) => runEvents({ cellId, exitCode }))));
  const seqs = runsOf(context).map(({ firstSeq }) => firstSeq);
  const good = (place: number) => ({ seq: seqs[place], kind: 'good' });
  expect(seqs.map((seq) => baseline(context, { seq }))).toEqual([
    ...[null, good(0), null, good(1), good(1), null],
    { seq: seqs[5], kind: 'earlier' },
  ]);
});
