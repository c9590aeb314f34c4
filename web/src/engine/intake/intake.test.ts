import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { events } from '../answers/events/events.ts';
import { openLines } from '../files/open-lines.ts';
import { framesIn, readEnvelope } from '../log/envelope.ts';
import { LIMITS } from '../log/limits.ts';
import { Store } from '../state/store.ts';
import { contextOf, fixture, storeOf } from '../testing/contexts.ts';
import { pack } from './packed-segment.ts';
import { Packers } from './packers.ts';
import { TASKS } from './packing.ts';

const packed = readFileSync(new URL('../../../../e2e/fixtures/real-fleet/stream.jsonl.gz', import.meta.url));
const exported = gunzipSync(packed).toString();
const open = async (bytes, packers = new Packers(), limits = LIMITS) =>
  (await openLines(new File([bytes], 'export'), limits, packers, async () => {}))?.store;
const shown = (store: Store) => [
  events(contextOf(store, undefined, 0), { q: '', offset: 0, limit: 1e6 }).rows,
  store.runs({ at: undefined, now: 0 }).flat(),
  store.formations.all(undefined),
];

test.each([exported, fixture('events.jsonl')])(
  'events that cross from a worker show as those of the stream do',
  (text) => {
    const envelopes = text.trim().split('\n').map(readEnvelope);
    const store = new Store(LIMITS);
    for (const packed of structuredClone(pack(envelopes, 100))) store.adopt(packed);
    store.cursor = envelopes.length;
    expect(shown(store)).toEqual(shown(storeOf(envelopes.map((envelope) => envelope.text))));
  },
);

const EVERY_SEQ = [{ from: 1, to: Infinity }];
const framesOf = (texts: string[]) => texts.map((text, n) => `\x1e{"event":${text},"seq":${n + 1}}`).join('');
const byParsing = (frames: string) =>
  pack(
    framesIn(frames).flatMap((frame) => readEnvelope(frame) ?? []),
    100,
  );
const eventsOf = (lines: string) =>
  lines
    .trim()
    .split('\n')
    .map((line) => readEnvelope(line).text);

test.each([
  ['the real fleet', eventsOf(exported)],
  ['the recorded stream', eventsOf(fixture('events.jsonl'))],
  [
    'odd but valid events',
    [
      '5',
      '"text"',
      '[]',
      '{}',
      '{"a":1,"a":{"b":2}}',
      '{"__proto__":"x","é":["😀",null]}',
      '{ "type" : "a\\"b" }',
    ],
  ],
])('%s, read from the bytes, is packed just as when each event is parsed', (_, texts) => {
  expect(TASKS.packBatch(framesOf(texts), 100)).toEqual(byParsing(framesOf(texts)));
});

test('a damaged event is skipped, and harms no other, then or later', { tags: ['property'] }, () => {
  const texts = eventsOf(exported).slice(0, 12);
  const damage = fc.tuple(
    fc.nat(11),
    fc.nat(900),
    fc.nat(6),
    fc.constantFrom('', ...'"{}[]:,\\ \n\0x1\ufeff', '""'),
  );
  fc.assert(
    fc.property(damage, ([row, place, length, put]) => {
      const at = place % texts[row].length;
      const frames = framesOf(texts.with(row, texts[row].slice(0, at) + put + texts[row].slice(at + length)));
      // A segment ends where an event was skipped.
      const records = frames
        .split('\x1e')
        .slice(1)
        .map((record) => `\x1e${record}`);
      const parts =
        byParsing(records[row]).length > 0 ? [records] : [records.slice(0, row), records.slice(row)];
      expect(TASKS.packFrames(Buffer.from(frames), EVERY_SEQ, 100).segments).toEqual(
        parts.flatMap((part) => byParsing(part.join(''))),
      );
    }),
    seeded(3, 400),
  );
});

test('an export opens by the quick way, packed or not, and the numbers that it skips are gaps', async () => {
  expect((await open(packed)).log.count).toBe(1515);
  const lines = exported.split('\n');
  const store = await open([...lines.slice(4, 9), ...lines.slice(1400)].join('\n'));
  expect([store.log.count, store.gaps.all]).toEqual([120, [{ from: 10, to: 1400 }]]);
});

test.each([
  ['a cut-off last line', exported.slice(0, -40)],
  ['a repeat far apart', exported + exported],
  ['a line of other text', `${exported}done\n`],
  ['bytes that are not UTF-8', Buffer.from(exported.replace('acme', '\xe9'), 'latin1')],
  ['a cut-off gzip', packed.subarray(0, -2000)],
])('a file with %s is left to the reader that reports it', async (_, bytes) => {
  expect(await open(bytes)).toBeUndefined();
});

test('an export past the limit is refused without waiting for its events to be parsed', async () => {
  const refusing = { hasIdleHelper: () => true, run: () => new Promise(() => {}) };
  await expect(open(exported, refusing, { ...LIMITS, events: 1000 })).rejects.toThrow(
    'limit of 1,000 events',
  );
});

test('when its workers cannot be loaded, the work is done all the same', async () => {
  const broken = () => ({ port: new MessageChannel().port1, death: Promise.resolve(), stop() {} });
  expect((await open(exported, new Packers(broken, 2))).log.count).toBe(1515);
});

test('a file is left to the general reader if a worker dies with some of its bytes', async () => {
  const dying = {
    hasIdleHelper: () => true,
    async run(_, bytes, segmentEvents) {
      structuredClone(bytes, { transfer: [bytes.buffer] });
      return TASKS.packLines(bytes, segmentEvents);
    },
  };
  expect(await open(exported, dying)).toBeUndefined();
});

test('a seq of more than 32 bits is kept whole', () => {
  const seqs = [2 ** 32 - 1, 2 ** 32];
  const store = new Store(LIMITS);
  store.insert(seqs.map((seq) => ({ seq, text: '{}', value: {} })));
  expect(seqs.map((seq) => store.log.find(seq)?.row)).toEqual([0, 1]);
});
