import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { LIMITS } from '../log/limits.ts';
import { fixture } from '../testing/contexts.ts';
import { openTexts } from '../testing/files.ts';
import { openHistory } from './open.ts';

const recorded = (name: string) =>
  readFileSync(new URL(`../../../../e2e/fixtures/real-fleet/${name}.jsonl.gz`, import.meta.url));
const event = (n: number, id = `e${n}`) =>
  `{"id":"${id}","source":"s","type":"dev.cellos.t","time":"2026-12-01T08:00:00.0000${n}Z","data":{"n":${n}}}`;
const bare = (...all: number[]) => all.map((n) => event(n)).join('\n');
const numbered = (...all: number[]) => all.map((n) => `{"seq":${n},"event":${event(n)}}`).join('\n');
const printed = (n: number) => `2026-12-01T08:00:00.0000${n}Z  dev.cellos.t  -  {"n":${n}}`;
const ALL = [1, 2, 3, 4, 5, 6, 7, 8, 9];

test('a history that the first release exported opens whole', async () => {
  const { texts, seqs, report } = await openTexts(recorded('stream'));
  const lines = texts.map((text, at) => `{"seq":${seqs[at]},"event":${text}}\n`);
  expect([lines.length, report.badLineCount]).toEqual([1515, 0]);
  expect(lines.join('')).toBe(gunzipSync(recorded('stream')).toString());
});

test('the file that concurrent supervisors wrote opens whole, and fills in what the stream lost', async () => {
  const own = await openTexts(recorded('supervisor'));
  expect([own.texts.length, own.report.badLineCount]).toEqual([1589, 0]);
  const both = await openTexts(recorded('stream'), recorded('supervisor'));
  expect([both.texts.length, both.store.gaps.all]).toEqual([1589, []]);
  expect(both.report).toMatchObject({ overlap: 1515, isRenumbered: true });
});

test('any overlapping parts of any kinds, in any order, are the same history', {
  tags: ['property'],
}, async () => {
  const part = fc.tuple(fc.constantFrom(bare, numbered), fc.shuffledSubarray(ALL, { minLength: 1 }));
  await fc.assert(
    fc.asyncProperty(fc.array(part, { minLength: 1, maxLength: 4 }), async (parts) => {
      const { texts, report } = await openTexts(...parts.map(([write, all]) => write(...all)));
      const expected = ALL.filter((n) => parts.some(([, all]) => all.includes(n)));
      expect([texts, report.badLines]).toEqual([expected.map((n) => event(n)), []]);
    }),
    seeded(11),
  );
});

test('exports keep their numbers and their gaps, and a bare event may fill one', async () => {
  const { seqs, store, report } = await openTexts(numbered(8, 9), numbered(3, 4), bare(2, 4, 5));
  expect([seqs, store.gaps.all]).toEqual([[2, 3, 4, 5, 8, 9], [{ from: 6, to: 7 }]]);
  expect(report).toMatchObject({ name: '0, 1, 2', overlap: 1, isRenumbered: false });
});

test('what cellctl printed gives way to the whole event', async () => {
  const { texts } = await openTexts([1, 2].map(printed).join('\n'), bare(2, 3));
  expect(texts.map((text) => JSON.parse(text).id)).toEqual([undefined, 'e2', 'e3']);
});

test('an event that one file has twice stays twice, and like events with other ids are not repeats', async () => {
  expect((await openTexts(bare(1, 1), bare(1))).texts).toHaveLength(2);
  expect((await openTexts(event(1, 'a'), event(1, 'b'))).texts).toHaveLength(2);
});

test('exports of two streams lose nothing to each other’s numbers', async () => {
  const later = [5, 6].map((n, at) => `{"seq":${at + 1},"event":${event(n)}}`).join('\n');
  const { texts, report } = await openTexts(later, numbered(1, 2));
  expect([texts, report.isRenumbered]).toEqual([[1, 2, 5, 6].map((n) => event(n)), true]);
});

test('events of one second keep the order of a run, however the lines come', async () => {
  const lines = [1, 2, 3, 4].flatMap((second) =>
    ['lifecycle.v1.started', 'command.v1.completed', 'lifecycle.v1.destroyed'].map((kind) =>
      JSON.stringify({ type: `dev.cellos.events.cell.${kind}`, time: `2026-12-01T08:00:0${second}Z` }),
    ),
  );
  const shuffled = [5, 11, 2, 7, 0, 9, 4, 8, 1, 10, 3, 6].map((at) => lines[at]);
  for (const order of [lines.toReversed(), shuffled])
    expect((await openTexts(order.join('\n'))).texts).toEqual(lines);
});

test('a time of a whole second does not pull a DNS event out of its run', async () => {
  const lines = fixture('supervisor.jsonl').trim().split('\n');
  const [start, end] = [lines.slice(0, 150), lines.slice(150)].map((part) => part.join('\n'));
  expect((await openTexts(end, start)).texts).toEqual(lines);
  expect((await openTexts(`${end}\n${start}`)).texts).toEqual(lines);
  expect((await openTexts(lines.toReversed().join('\n'))).texts).toEqual(lines);
});

test('an event with no time, or from a clock that was never set, stays behind the line before it', async () => {
  const lines = [
    event(3),
    event(4),
    event(1),
    '{"type":"t"}',
    '{"type":"t","time":"1970-01-01T00:00:09Z"}',
    '{"type":"t","time":"2000-01-01T00:00:09Z"}',
    event(2),
    event(5),
  ];
  expect((await openTexts(lines.join('\n'))).texts).toEqual([2, 3, 4, 5, 6, 0, 1, 7].map((at) => lines[at]));
});

test('a file that cannot be read is named, and the others open', async () => {
  const { texts, report } = await openTexts('PK\x03\x04', `${bare(1)}\noops`, 'a,b');
  expect(texts).toEqual([event(1)]);
  expect(report.badLines).toEqual([{ file: '1', line: 2, reason: 'not valid JSON' }]);
  expect(report.skippedFiles.map(({ name, reason }) => `${name} ${reason.slice(0, 22)}`)).toEqual([
    '0 This is a zip archive.',
    '2 No events in this file',
  ]);
});

test('the limits hold for the files together', async () => {
  const files = [bare(1, 2), bare(3, 4)].map((text) => new File([text], 'f'));
  await expect(openHistory(files, { ...LIMITS, events: 3 }, async () => {})).rejects.toThrow(
    'These files together have more than the limit of 3 events',
  );
});

test('a gzip of blank lines is refused from its first and last bytes', async () => {
  const file = new File([gzipSync(Buffer.alloc(60_000_000, '\n'))], 'f');
  const progress = async () => expect.unreachable('the file was read');
  await expect(openHistory([file], { ...LIMITS, events: 10, bytes: 50_000_000 }, progress)).rejects.toThrow(
    'Unpacked, this file is more than the limit',
  );
});

test('over 32 MB of blank lines in a row are refused, though the file is within its limit', async () => {
  await expect(openTexts(gzipSync(`${bare(1)}${'\n'.repeat(33_000_000)}${bare(2)}`))).rejects.toThrow(
    'over 32 MB of nothing but blank lines',
  );
});

test('lines are still counted through a long blank stretch', async () => {
  const { report } = await openTexts(gzipSync(`${'\r\n'.repeat(200_000)}oops\n${bare(1)}`));
  expect(report.badLines).toEqual([{ line: 200_001, reason: 'not valid JSON' }]);
});
