import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { Packers } from '../intake/packers.ts';
import { readEnvelope } from '../log/envelope.ts';
import { LIMITS } from '../log/limits.ts';
import { searchIn } from '../query/event-search.ts';
import { contextOf, fixture, SMALL, storeOf } from '../testing/contexts.ts';
import { FLEET } from '../testing/signed.ts';
import { exportHits } from './export.ts';
import { openHistory } from './open.ts';
import { openLines } from './open-lines.ts';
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
  ['gzip', gzipSync(LINES)],
  [
    'joined gzip files',
    Buffer.concat(['', ...ENVELOPES.map((line) => `${line}\n`), ''].map((part) => gzipSync(part))),
  ],
  [
    'gzip members of one byte each',
    Buffer.concat([...utf16(`\ufeff${LINES}`)].map((byte) => gzipSync(Buffer.of(byte)))),
  ],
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

test('a gzip member may end just where a read does', async () => {
  const [first, second] = ENVELOPES.map((line) => gzipSync(`${line}\n`));
  // The header's optional file name pads the member to the 4 MB of one read.
  const name = Buffer.alloc(4_000_000 - first.length, 'n').fill(0, 4_000_000 - first.length - 1);
  const padded = Buffer.concat([first.subarray(0, 10), name, first.subarray(10)]).fill(0x08, 3, 4);
  expect((await exported(Buffer.concat([padded, second]))).text).toBe(LINES);
});

test.each([
  ['a wrong checksum', gzipSync(LINES).map((byte, at, { length }) => (at === length - 6 ? ~byte : byte))],
  ['other text behind it', Buffer.concat([gzipSync(LINES), Buffer.from('done\n')])],
  ['a second member that is cut off', Buffer.concat([gzipSync(LINES), gzipSync(LINES).subarray(0, 11)])],
])('a gzip with %s gives its events, and says where it breaks', async (_, content) => {
  const { text, report } = await exported(content);
  expect(text).toBe(LINES);
  expect(report.badLines).toEqual([{ line: 3, reason: expect.stringContaining('gzip') }]);
});

const bare = (id: string, second: number, data = '{}') =>
  `{"specversion": "1.0", "id": "${id}", "data": ${data}, "time": "2026-01-01T00:00:0${second}Z"}`;
const idsIn = (text: string) => text.match(/(?<="id": ")\w/g).join('');

test.each([
  ['nearly in order', (lines) => lines.with(5, lines[900]).with(900, lines[5]).join('\n')],
  ['newest first, with CRLF and blank lines', (lines) => lines.toReversed().join('\r\n\r\n')],
  ['spaced as Python writes them', (lines) => lines.join('\n').replaceAll('"time":', '"time": ')],
])('bare events that are %s take the quick path, to the general reader’s result', async (_, save) => {
  const text = save(
    FLEET.trim()
      .split('\n')
      .map((line) => readEnvelope(line).text),
  );
  const quick = await openLines(new File([text], 'f'), LIMITS, new Packers(), nothing);
  expect([quick.store.log.count, quick.isNumberedHere]).toEqual([1515, true]);
  expect((await exported(text)).text).toBe((await exported(`# a title\n${text}`)).text);
});

test.each([
  [
    'another time behind its own',
    bare('b', 2).replace(/}$/, ', "more": {"time": "2026-01-01T00:00:09Z"}}'),
    'abc',
    [],
  ],
  [
    'a time only in its data',
    '{"specversion": "1.0", "id": "b", "data": {"time": "2026-01-01T00:00:09Z"}}',
    'abc',
    [],
  ],
  ['a log record around it', `{"time": "2026-01-01T00:00:02Z", "record": ${bare('b', 2)}}`, 'abc', []],
  ['a fault in its JSON', bare('b', 2, '{oops}'), 'ac', [{ line: 2, reason: 'not valid JSON' }]],
])('a line among bare events that has %s is read rightly', async (_, line, ids, badLines) => {
  const { text, report } = await exported([bare('a', 1), line, bare('c', 3)].join('\n'));
  expect([idsIn(text), report.badLines]).toEqual([ids, badLines]);
  expect(text).not.toContain('record');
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
  [utf16(LINES), 'line 1 is not UTF-8; save the file as UTF-8'],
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
