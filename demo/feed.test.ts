import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { expect, test } from 'vitest';
import WebSocket from 'ws';

import { EventStream } from './event-stream.ts';
import { feed } from './feed.ts';
import { listen } from './listener.ts';

test('a subscriber that stops reading stops the feed, and misses nothing', async () => {
  const total = 50_000;
  const stream = new EventStream();
  for (let i = 0; i < total; i++) stream.append(JSON.stringify('é'.repeat(500)));
  let served: Duplex;
  const listener = await listen({
    answer: () => new Response(null, { status: 204 }),
    subscribe(subscriber) {
      served = subscriber.socket;
      feed(subscriber, stream);
    },
  });

  const client = new WebSocket(`ws://127.0.0.1:${listener.port}/ws/events?since=0`);
  const seqs = [];
  client.on('message', (frame) => seqs.push(JSON.parse(frame).seq));
  await once(client, 'open');
  client.pause();
  await expect.poll(() => served.writableLength, { timeout: 30_000 }).toBeGreaterThan(0);
  for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
  expect(served.writableLength).toBeLessThan(1_000_000);

  client.resume();
  await expect.poll(() => seqs.length, { timeout: 30_000 }).toBe(total);
  expect(seqs.every((seq, index) => seq === index + 1)).toBe(true);
  await listener.close();
});
