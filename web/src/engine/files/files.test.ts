import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { LIMITS } from '../log/limits.ts';
import { searchIn } from '../query/event-search.ts';
import { contextOf, fixture, SMALL, storeOf } from '../testing/contexts.ts';
import { exportHits } from './export.ts';
import { openHistory } from './open.ts';
import { Splitter } from './splitter.ts';

const nothing = async () => {};
const open = (content: string | Uint8Array, limits = LIMITS) =>
  openHistory([new File([content], 'f')], limits, nothing);

async function exported(content: string | Uint8Array) {
  const { store, report } = await open(content);
  const text = await (await exportHits(searchIn(contextOf(store), '').hits(undefined).items, nothing)).text();
  return { text, report, store };
}

const EVENTS = ['{"type":"a","data":{"n":18446744073709551615,"f":1.0}}', '{"type":"é 😀","data":"]},\\"{"}'];
const ENVELOPES = EVENTS.map((event, at) => `{"seq":${at + 1},"event":${event}}`);
const LINES = `${ENVELOPES.join('\n')}\n`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, string | Uint8Array]>([
  ['JSON Lines', LINES],
  ['bare events', EVENTS.join('\n')],
  ['an array of envelopes', `[${ENVELOPES}]`],
  ['an array of bare events', ` [\n${EVENTS.join(',\n')}\n]\n`],
  ['a saved reply', `{"events":[${ENVELOPES}],"cursor":2}`],
  ['a reply with its cursor first', `{\n  "cursor": 2,\n  "events": [${ENVELOPES}]\n}`],
  ['a reply with more keys', `{"cursor":2,"more":false,"events":[${ENVELOPES}],"next":null}`],
  ['two replies', ENVELOPES.map((line) => `{"events":[${line}],"cursor":2}`).join('\n')],
  ['indented values', EVENTS.map((event, at) => `{\n  "seq": ${at + 1},\n  "event": ${event}\n}`).join('\n')],
  ['newest first, and twice', `${ENVELOPES.toReversed().join('\n')}\n${LINES}`],
  ['CRLF and blank lines', `\r\n${ENVELOPES.join('\r\n\r\n  \r\n')}\r\n`],
  ['CR', ENVELOPES.join('\r')],
  ['a BOM', `\ufeff${LINES}`],
  ['two files with BOMs, joined', ENVELOPES.map((line) => `\ufeff${line}\n`).join('')],
  ['UTF-16LE', utf16(`\ufeff${LINES}`)],
  ['UTF-16BE', utf16(`\ufeff${LINES}`).swap16()],
  ['UTF-16 with no BOM', utf16(LINES)],
  ['gzip', gzipSync(LINES)],
  ['gzipped UTF-16', gzipSync(utf16(`\ufeff[${ENVELOPES}]`))],
])('%s opens, and exports unchanged', async (_, content) => {
  const { text, report } = await exported(content);
  expect(report.badLines).toEqual([]);
  expect(text).toBe(LINES);
});

test('the recorded stream survives the round trip', async () => {
  const recorded = fixture('events.jsonl');
  const { text } = await exported(recorded);
  expect(
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(
    recorded
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
  expect((await exported(text)).text).toBe(text);
});

test('the real supervisor’s own file opens whole', async () => {
  const lines = fixture('supervisor.jsonl').trim().split('\n');
  const { text, report } = await exported(fixture('supervisor.jsonl'));
  expect(report).toMatchObject({ badLineCount: 0, isNumberedHere: true });
  expect(text).toBe(lines.map((line, at) => `{"seq":${at + 1},"event":${line}}\n`).join(''));
});

test('bad lines are reported by number, and the rest is kept', async () => {
  const lines = [
    '# notes',
    ENVELOPES[0],
    '',
    '42',
    '{"seq":"x","event":{}}',
    ENVELOPES[1],
    '{"seq":2,"event":{}}',
    '{"seq":3,"ev',
  ];
  const { text, report } = await exported(lines.join('\n'));
  expect(text).toBe(LINES);
  expect(report.badLines).toEqual([
    { line: 1, reason: 'not valid JSON' },
    { line: 4, reason: 'not an event' },
    { line: 5, reason: 'without a whole "seq" from 1 up' },
    { line: 7, reason: 'a second event with seq 2' },
    { line: 8, reason: 'cut off' },
  ]);
});

test('a cut-off array keeps its whole events', async () => {
  const { text, report } = await exported(`[\n${ENVELOPES.join(',\n')},\n{"seq":3,"event":{"ty`);
  expect(text).toBe(LINES);
  expect(report.badLines).toEqual([{ line: 4, reason: 'cut off' }]);
});

test('a cut-off gzip keeps what it has, and says so', async () => {
  const lines = Array.from(
    { length: 20_000 },
    (_, n) => `{"type":"t","id":"${(n * 2654435761).toString(36)}"}`,
  );
  const packed = gzipSync(lines.join('\n'));
  const { store, report } = await open(packed.subarray(0, packed.length * 0.9));
  expect(store.log.count).toBeGreaterThan(5000);
  expect(report.badLines.at(-1)?.reason).toContain('gzip');
});

test('bytes that are not UTF-8 are reported, never guessed', async () => {
  const { text, report } = await exported(
    Buffer.concat([Buffer.from(LINES), Buffer.from('{"type":"caf\xe9"}\n', 'latin1')]),
  );
  expect(text).toBe(LINES);
  expect(report.badLines).toEqual([{ line: 3, reason: 'not UTF-8; save the file as UTF-8' }]);
  expect((await exported('{"type":"\ufffd"}')).report.badLines).toEqual([]);
});

test('seqs that a file skips are gaps', async () => {
  const { store } = await open('{"seq":5,"event":{}}\n{"seq":9,"event":{}}');
  expect(store.gaps.all).toEqual([{ from: 6, to: 8 }]);
});

test.each<[string | Uint8Array, string]>([
  ['', 'No events in this file.'],
  ['[]', 'No events in this file.'],
  ['<html>', 'line 1 is not valid JSON'],
  ['PK\x03\x04', 'zip archive'],
  [`${LINES}{"type":"third"}`, 'limit of 2 events'],
  ['x'.repeat(2000), 'limit of 1,080 bytes'],
  [gzipSync(' '.repeat(100_000)), 'Unpacked, this file is more'],
])('refusal %#', async (content, words) => {
  await expect(open(content, { ...LIMITS, events: 2, bytes: 1000 })).rejects.toThrow(words);
});

test('a full window’s export opens again, whatever its alphabet', async () => {
  const limits = { ...SMALL, events: 50, bytes: 10_000 };
  const { log } = storeOf(Array(50).fill({ type: '界'.repeat(300) }), limits);
  const hits = log.segments().map((segment) => ({ segment, rows: Uint16Array.from(segment.seqs.keys()) }));
  const { store } = await open(await (await exportHits(hits, nothing)).text(), limits);
  expect([store.log.count, log.count]).toEqual([8, 8]);
});

test('a file at the limit opens, with bad lines over and above it', async () => {
  const lines = [...Array(2000).fill('{"type":"t"}'), '{"type":oops}', ...Array(50).fill('{"level":"info"}')];
  const { store, report } = await open(lines.join('\n'), { ...LIMITS, events: 2000 });
  expect([store.log.count, report.badLineCount, report.badLines[0].line]).toEqual([2000, 51, 2001]);
});

test('a file far over the limit is refused before its events are parsed', async () => {
  const parse = vi.spyOn(JSON, 'parse');
  onTestFinished(() => parse.mockRestore());
  await expect(open('{"type":"t"}\n'.repeat(3000), { ...LIMITS, events: 2000 })).rejects.toThrow(
    'limit of 2,000 events',
  );
  expect(parse.mock.calls.length).toBeLessThan(10);
});

test('events out of order are sorted, and bare ones numbered by their place', async () => {
  const lines = [
    '{"seq":7,"event":7}',
    '{"ty\\u0070e":"8"}',
    '{"seq":2,"event":2}',
    '{"type":"3"}',
    '{"seq":7,"event":7}',
  ];
  const { text, store, report } = await exported(lines.join('\n'));
  expect(text.match(/"seq":\d/g)).toEqual([2, 3, 7, 8].map((seq) => `"seq":${seq}`));
  expect([store.gaps.all, report.badLines]).toEqual([[{ from: 4, to: 6 }], []]);
});

test('any text is split alike, whole and in pieces', { tags: ['property'] }, () => {
  const part = fc.oneof(
    fc.constantFrom(
      '[',
      ']',
      '{',
      '}',
      ',',
      ':',
      '"',
      '\\',
      '\n',
      '\r\n',
      '\r',
      '  ',
      '{"events":[',
      ...ENVELOPES,
    ),
    fc.string(),
  );
  // The first lines decide how the rest is read, so they are of a form that people bring.
  const start = fc.constantFrom(LINES.repeat(4), `[\n${`${ENVELOPES.join(',\n')},\n`.repeat(4)}`);
  fc.assert(
    fc.property(start, fc.array(part, { size: 'medium' }), (first, pieces) => {
      const splitter = new Splitter();
      const items = [first, ...pieces].flatMap((piece) => splitter.push(piece, false));
      expect([...items, ...splitter.push('', true)]).toEqual(
        new Splitter().push(first + pieces.join(''), true),
      );
    }),
    { ...seeded(5, 300), examples: [[LINES.repeat(4), ['\r', '\r\n', '[']]] },
  );
});

test('where the text is cut into pieces makes no difference', { tags: ['property'] }, () => {
  const many = Array.from({ length: 12 }, () => ENVELOPES).flat();
  for (const text of [many.join('\r\n'), `{"events":[\n${many.join(',\r\n')}],"cursor":2}`]) {
    const whole = new Splitter().push(text, true);
    expect(whole.map((item) => item.text)).toEqual(many);
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 400 }), (size) => {
        const splitter = new Splitter();
        const pieces = text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [];
        expect([
          ...pieces.flatMap((piece) => splitter.push(piece, false)),
          ...splitter.push('', true),
        ]).toEqual(whole);
      }),
      seeded(4),
    );
  }
});
