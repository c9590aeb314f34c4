import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createBatcher } from './batch.ts';

function batcher() {
  const sent: string[] = [];
  const { add } = createBatcher((batch) =>
    sent.push(new TextDecoder('utf-8', { fatal: true }).decode(batch)),
  );
  return { sent, add: (frame: string | number[], binary = false) => add(Buffer.from(frame), binary) };
}

test('frames of one turn leave together, in that turn', async () => {
  const { sent, add } = batcher();
  add('1');
  add('2');
  await nextTurn();
  add('3');
  await nextTurn();
  expect(sent).toEqual(['\x1e1\x1e2', '\x1e3']);
});

test.each([
  ['binary', '{"seq":2}', true],
  ['holding the separator', '2\x1e{"seq":9}', false],
  ['empty', '', false],
  ['not UTF-8', [0x22, 0xc3], false],
])('a frame that is %s becomes one record that is not JSON', async (_kind, frame, binary) => {
  const { sent, add } = batcher();
  add('1');
  add(frame, binary);
  add('"é"');
  await nextTurn();
  expect(sent).toEqual(['\x1e1\x1eunreadable frame\x1e"é"']);
});

test('only a single large frame makes a batch of over 256 kB', async () => {
  const { sent, add } = batcher();
  for (const size of [100_000, 100_000, 100_000, 1_000_000, 1]) add('x'.repeat(size));
  await nextTurn();
  expect(sent.map((batch) => batch.length)).toEqual([200_002, 100_001, 1_000_001, 2]);
});
