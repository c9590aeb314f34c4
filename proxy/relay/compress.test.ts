import { once } from 'node:events';
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { realFleet } from '../../e2e/bench/real-fleet.ts';
import { TOKEN } from '../testing/mock-server.ts';
import { sharedRig } from '../testing/rig.ts';

const rig = sharedRig();
const eventAt = realFleet();
const FRAMES = Array.from({ length: 1000 }, (_, n) => `{"seq":${n + 1},"event":${eventAt(n)}}`);
const PAGE = `{"events":[${FRAMES.join()}],"cursor":1000}`;
const STARS = '*'.repeat(TOKEN.length);
const asking = (encoding = 'gzip, deflate, br, zstd') => ({ headers: { 'accept-encoding': encoding } });

test('a page of real events crosses in a sixth of its size', async () => {
  rig.server.answer = (_request, reply) => reply.end(PAGE);
  const { headers, bytes } = await rig.client.send('/v1/events', asking());
  expect(headers).toMatchObject({ 'content-encoding': 'gzip', vary: 'Accept-Encoding' });
  expect(String(gunzipSync(bytes))).toBe(PAGE);
  expect(bytes.length).toBeLessThan(PAGE.length / 6);
});

test.each([undefined, '', 'identity', 'br', 'gzip;q=0', 'br, GZIP ; Q=0.000', 'not-gzip'])(
  'a client that offers %j gets the reply as it is',
  async (offer) => {
    rig.server.answer = (_request, reply) => reply.end(PAGE);
    const { headers, body } = await rig.client.send('/v1/events', { headers: { 'accept-encoding': offer } });
    expect([headers['content-encoding'], headers['content-length']]).toEqual([
      undefined,
      String(PAGE.length),
    ]);
    expect(body).toBe(PAGE);
  },
);

test('a small reply, and one that the server compressed, are left alone', async () => {
  rig.server.answer = (_request, reply) => reply.end('[]');
  expect((await rig.client.send('/v1/cells', asking())).body).toBe('[]');
  rig.server.answer = (_request, reply) => reply.setHeader('content-encoding', 'gzip').end(gzipSync(PAGE));
  expect(String(gunzipSync((await rig.client.send('/v1/cells', asking())).bytes))).toBe(PAGE);
});

test('each piece arrives as it is sent, and a token split between two is starred out', async () => {
  let finish: () => void;
  rig.server.answer = (_request, reply) => {
    reply.write(`["${TOKEN.slice(0, 5)}`);
    finish = () => reply.end(`${TOKEN.slice(5)}"]`);
  };
  let body = '';
  const plain = (await rig.client.start('/v1/cells', asking())).pipe(createGunzip());
  plain.on('data', (piece) => {
    body += piece;
  });
  await vi.waitUntil(() => body === '["', { timeout: 30_000 });
  finish();
  await once(plain, 'end');
  expect(body).toBe(`["${STARS}"]`);
});

test('a compressed reply that the server cuts short never looks whole', async () => {
  rig.server.answer = (request, reply) => reply.write(PAGE, () => request.socket.end());
  await expect(rig.client.send('/v1/events', asking())).rejects.toThrow(/aborted|hang up/);
});

test('a browser that leaves a compressed reply frees the server', async () => {
  const left = new Promise((resolve) => {
    rig.server.answer = (_request, reply) =>
      reply.on('close', () => resolve(reply.writableEnded)).write(PAGE);
  });
  (await rig.client.start('/v1/events', asking())).destroy();
  expect(await left).toBe(false);
});

test.each([
  [true, 0, 1 / 6],
  [false, 1, 1.1],
])(
  'with deflate offered: %s, the batched stream is %d to %d of its size',
  async (perMessageDeflate, least, most) => {
    const { host, cookie, connect } = rig.client;
    const socket = connect();
    const ws = new WebSocket(`ws://${host}/ws/events`, 'cellctl.batch.v1', {
      createConnection: () => socket,
      headers: { cookie },
      perMessageDeflate,
    });
    let received = '';
    ws.on('message', (data) => {
      received += data;
    });
    const [upstream] = await Promise.all([rig.server.nextStream(), once(ws, 'open')]);
    // In one write, as in a replay. How a trickle is batched, and so its size, depends on timing.
    upstream.socket.cork();
    for (const frame of [...FRAMES, `"${TOKEN}"`]) upstream.ws.send(frame);
    upstream.socket.uncork();
    upstream.ws.close(1000);
    await once(ws, 'close');
    expect(received.split('\x1e').slice(1)).toEqual([...FRAMES, `"${STARS}"`]);
    expect(socket.bytesRead / received.length).toBeGreaterThan(least);
    expect(socket.bytesRead / received.length).toBeLessThan(most);
  },
);
