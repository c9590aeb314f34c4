import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fixturePath } from '../e2e/support/fixtures.ts';
import { wireText } from './cloud-event.ts';
import { runEvents } from './events.ts';

const lines = String(gunzipSync(readFileSync(fixturePath('real-fleet/stream.jsonl.gz')))).split('\n');
const linesOf = (first, last) => lines.slice(first - 1, last);
const recorded = (first, last) => linesOf(first, last).map((line) => JSON.parse(line).event);

const secret = { name: 'DB_PASSWORD', delivery: 'env', isPlain: true };
const backup = { cellId: 'backup', stub: true, ttlSeconds: 60, argv: ['/bin/sh', '-c', 'true'], secret };
const built = (run) => runEvents({ ...backup, durationMs: 1, stepMs: () => 0.321_987_6, ...run });

/** The text, less what differs from one machine or moment to the next. */
const steady = (text) =>
  text
    .replace(/^\{"seq":\d+,"event":(.*)\}$/, '$1')
    .replace(/\d{4}-[\d-]+T[\d:]+\.\d{9}\+00:00/g, 'time')
    .replace(/[\da-f-]{16,}/g, (hex) => `hex${hex.length}`);

test.each([
  ['a run with a plain secret', {}, [28, 36]],
  ['a failed set-up', { secret: { ...secret, fate: 'unresolvable' } }, [82, 86]],
])('%s is built as recorded, to the letter', (_name, run, seqs) => {
  const texts = built(run).map(wireText);
  expect(texts.map(steady)).toEqual(linesOf(...seqs).map(steady));
});

describe.each([
  ['recorded', recorded(28, 36)],
  ['built', built({})],
  ['built for a microVM', built({ stub: false, durationMs: 4321 })],
])('a run, %s,', (_name, events) => {
  const of = (kind) => events.find(({ type }) => type.endsWith(kind));
  const msOf = ({ time }) => Date.parse(`${time.slice(0, 19)}Z`) + Number(time.slice(19, -6)) * 1000;

  test('has one hash of its parsed spec and another of the file', () => {
    expect(of('dns_target_set').data.currentDigest).toBe(of('homeostasis').data.specHash);
    expect(of('homeostasis').data.specHash).not.toContain(of('started').data.specHash);
  });

  test('lasts from its spawn to its completion', () => {
    expect(Math.floor(msOf(of('completed')) - msOf(of('process_spawned')))).toBe(
      of('completed').data.durationMs,
    );
  });
});
