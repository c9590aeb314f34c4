import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { TOKEN } from '../testing/mock-server.ts';
import { mockServer, sharedRig, signedInProxy } from '../testing/rig.ts';

const rig = sharedRig();
const frame = (seq: number, event: unknown = {}) => JSON.stringify({ event, seq });
const recordsOf = (...frames: string[]) => frames.map((one) => `\x1e${one}`).join('');

/** Asks for 3 to 5, and has the server send these frames. */
async function ask(frames: (string | Buffer)[], headers = {}) {
  const opened = rig.server.nextStream();
  const reply = rig.client.send('/console/events?from=3&to=5', { headers });
  const { ws } = await opened;
  const closed = once(ws, 'close');
  for (const one of frames) ws.send(one);
  return { ws, reply, closed };
}

test.each([
  ['its last event', [frame(3), frame(4), frame(5)]],
  ['the first event past it', [frame(3), frame(7)]],
  ['an event in another spelling', [frame(3, { seq: 9 }), '{ "seq": 5, "event": { "a": 1, "seq": 1 } }']],
])('a range comes from one socket, which is closed at %s', async (_, frames) => {
  const { reply, closed } = await ask([...frames, frame(8)]);
  expect(await reply).toMatchObject({ status: 200, body: recordsOf(...frames) });
  await closed;
  expect(rig.server.seen.map(({ url }) => url)).toEqual(['/ws/events?since=2']);
});

test('it is compressed and inert, with the token starred out and bad frames replaced', async () => {
  const frames = [frame(3, TOKEN), Buffer.from([0xff]), 'a\x1eb', frame(5)];
  const { headers, bytes } = await (await ask(frames, { 'accept-encoding': 'gzip' })).reply;
  const unreadable = 'unreadable frame';
  expect(String(gunzipSync(bytes))).toBe(
    recordsOf(frame(3, '*'.repeat(TOKEN.length)), unreadable, unreadable, frame(5)),
  );
  expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' });
});

test('it ends with what came when the socket closes', async () => {
  const { ws, reply } = await ask([frame(3)]);
  ws.close(1008, 'subscribe failed');
  expect((await reply).body).toBe(recordsOf(frame(3)));
});

test.each([
  ['closes with an error', (ws) => ws.close(1008, `no ${TOKEN}`), /1008: no \*+\)/],
  ['is cut', (ws) => ws.terminate(), /1006/],
])('a socket that %s before the first event is a problem', async (_, end, detail) => {
  const { ws, reply } = await ask(['{"type":"/problems/ws"}']);
  end(ws);
  expect(await reply).toMatchObject({
    status: 502,
    problem: 'unreachable',
    body: expect.stringMatching(detail),
  });
});

test('a slow first frame is waited for', async () => {
  const { ws, reply } = await ask([]);
  setTimeout(() => ws.send(frame(5)), 7000);
  expect(await reply).toMatchObject({ status: 200, body: recordsOf(frame(5)) });
});

test.each([[[]], [[frame(3)]]])('a silence as long as --timeout ends it after %j', async (frames) => {
  const server = await mockServer();
  const { client } = await signedInProxy({ server: server.url, args: ['--timeout', '1'] });
  const opened = server.nextStream();
  const reply = client.send('/console/events?from=3&to=5');
  const { ws } = await opened;
  for (const one of frames) ws.send(one);
  // The server's pings say nothing of its broker.
  const pings = setInterval(() => ws.ping(), 200);
  expect(await reply.finally(() => clearInterval(pings))).toMatchObject({
    status: 200,
    body: recordsOf(...frames),
  });
});

test('a browser that leaves closes the socket', async () => {
  const opened = rig.server.nextStream();
  const reply = rig.client.start('/console/events?from=1&to=9');
  const { ws } = await opened;
  const closed = once(ws, 'close');
  ws.send(frame(1));
  (await reply).destroy();
  expect(await closed).toEqual([1000, expect.anything()]);
});

test("the server's refusal is passed on", async () => {
  rig.server.onUpgrade = (socket) => socket.end(`HTTP/1.1 401 No\r\n\r\nbad ${TOKEN}`);
  const reply = await rig.client.start('/console/events?from=1&to=9');
  expect([reply.statusCode, await text(reply)]).toEqual([401, `bad ${'*'.repeat(TOKEN.length)}`]);
});

test.each(['', 'from=1', 'from=0&to=1', 'from=2&to=1', 'from=1%26subject=x&to=2', 'from=1&to=1e3'])(
  '"%s" is refused',
  async (query) => {
    expect((await rig.client.send(`/console/events?${query}`)).problem).toBe('bad-request');
    expect(rig.server.seen).toEqual([]);
  },
);
