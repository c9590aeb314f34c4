import { once } from 'node:events';
import type { Socket } from 'node:net';
import { describe, expect, test } from 'vitest';
import { HANDSHAKE } from '../testing/client.ts';
import { openStream, sharedRig } from '../testing/rig.ts';

const BATCH = 'cellctl.batch.v1';
const NOT_UTF8 = Buffer.from([0x22, 0xff, 0x22]);
const rig = sharedRig();

test('the query string is passed on', async () => {
  const { ws } = await rig.client.stream('/ws/events?since=7&subject=cellos.events.%3E');
  ws.close();
  expect(rig.server.seen[0]?.url).toBe('/ws/events?since=7&subject=cellos.events.%3E');
});

test('plain frames pass one for one, and text that is not UTF-8 as binary', async () => {
  const { upstream, browser } = await openStream(rig);
  for (const frame of ['{"seq":1}', '', 'a\x1eb', Buffer.from('bytes')]) upstream.ws.send(frame);
  upstream.ws.send(NOT_UTF8, { binary: false });
  upstream.ws.close();
  await browser.closed;
  expect(browser.texts()).toEqual(['{"seq":1}', '', 'a\x1eb', 'bytes', String(NOT_UTF8)]);
  expect(browser.frames.map(({ binary }) => binary)).toEqual([false, false, false, true, true]);
});

test('a burst is joined into text frames, in order, large events included', async () => {
  const { upstream, browser } = await openStream(rig, BATCH);
  const events = Array.from({ length: 5000 }, (_, seq) =>
    JSON.stringify({ seq, text: 'é'.repeat(seq === 9 ? 3e6 : 9) }),
  );
  upstream.socket.cork();
  for (const event of events) upstream.ws.send(event);
  upstream.socket.uncork();
  upstream.ws.close();
  await browser.closed;
  expect(browser.ws.protocol).toBe(BATCH);
  expect(browser.texts().join('') === `\x1e${events.join('\x1e')}`).toBe(true);
  expect(browser.frames.length).toBeLessThan(500);
  expect(browser.frames.some(({ binary }) => binary)).toBe(false);
});

describe.each([undefined, BATCH])('how the stream ends, with subprotocol %s', (protocol) => {
  test.each([
    [4410, 'retention exhausted'],
    [1008, 'no upstream broker configured'],
  ])("the server's close %i is passed on, after its last frame", async (code, reason) => {
    const { upstream, browser } = await openStream(rig, protocol);
    upstream.ws.send('last');
    upstream.ws.close(code, reason);
    expect(await browser.closed).toEqual([code, reason]);
    expect(browser.texts().join('')).toMatch(/last$/);
  });

  test('a cut connection is 4502', async () => {
    const { upstream, browser } = await openStream(rig, protocol);
    upstream.socket.destroy();
    expect(await browser.closed).toEqual([4502, 'The connection to the server was lost.']);
  });

  test('a frame over 16 MB is 4413', async () => {
    const { upstream, browser } = await openStream(rig, protocol);
    upstream.ws.send(Buffer.alloc(16 * 2 ** 20 + 1));
    expect(await browser.closed).toEqual([4413, 'The server sent a frame of over 16 MB.']);
  });
});

test('a large frame from the browser ends both connections', async () => {
  const { upstream, browser } = await openStream(rig);
  browser.ws.send('x'.repeat(4097));
  const [[code]] = await Promise.all([browser.closed, once(upstream.ws, 'close')]);
  expect(code).toBe(1009);
});

test('a malformed handshake is refused, and leaves no connection to the server', async () => {
  const freed = rig.server.nextStream().then(({ ws }) => once(ws, 'close'));
  const reply = await rig.client.send('/ws/events', { headers: { ...HANDSHAKE, 'sec-websocket-key': 'x' } });
  expect(reply.problem).toBe('bad-request');
  await freed;
});

test('a browser that leaves before the server accepts frees the connection', async () => {
  const asked = new Promise<Socket>((resolve) => {
    rig.server.onUpgrade = resolve;
  });
  const tab = rig.client.connect();
  const headers = Object.entries({ ...HANDSHAKE, host: 'localhost', cookie: rig.client.cookie });
  tab.write(`GET /ws/events HTTP/1.1\r\n${headers.map((header) => `${header.join(': ')}\r\n`).join('')}\r\n`);
  const connection = await asked;
  tab.destroy();
  await once(connection.resume(), 'end');
});
