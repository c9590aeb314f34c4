import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { HANDSHAKE } from '../testing/client.ts';
import { TOKEN } from '../testing/mock-server.ts';
import { mockServer, sharedRig, signedInProxy } from '../testing/rig.ts';

const rig = sharedRig();

test.each([200, 204, 304, 400, 404, 503])('status %i and its body are unchanged', async (status) => {
  const body = status === 204 || status === 304 ? '' : '{"id": 18446744073709551615}';
  rig.server.answer = (_request, reply) => {
    reply.writeEarlyHints({ link: '</x>; rel=preload' });
    reply.writeHead(status, { 'content-type': 'application/problem+json' }).end(body);
  };
  const headers = { 'content-type': 'application/problem+json' };
  expect(await rig.client.send('/v1/cells')).toMatchObject({ status, body, headers, problem: undefined });
});

test('50 MB pass byte for byte', async () => {
  const body = randomBytes(50_000_000);
  rig.server.answer = (_request, reply) => reply.end(body);
  expect((await rig.client.send('/v1/cells')).bytes.equals(body)).toBe(true);
});

test('a reply that the server cuts short never looks whole', async () => {
  rig.server.answer = (request, reply) => reply.write('[1,2', () => request.socket.end());
  await expect(rig.client.send('/v1/cells')).rejects.toThrow(/aborted|hang up/);
});

test('a server that is down is a 502 that names it', async () => {
  const server = await mockServer();
  const { proxy, client } = await signedInProxy({ server: server.url });
  server.close();
  for (const [path, headers] of Object.entries({ '/v1/cells': {}, '/ws/events': HANDSHAKE })) {
    const reply = await client.send(path, { headers });
    expect(reply).toMatchObject({ status: 502, problem: 'unreachable' });
    expect(reply.headers['content-type']).toBe('application/problem+json');
    expect(JSON.parse(reply.body).detail).toContain(`Cannot reach ${server.url}`);
  }
  expect(await proxy.stop()).toBe(0);
});

test('a slow server is a 504', async () => {
  const server = await mockServer();
  server.answer = server.onUpgrade = () => {};
  const { client } = await signedInProxy({ server: server.url, args: ['--timeout', '1'] });
  for (const reply of await Promise.all([
    client.send('/v1/cells'),
    client.send('/ws/events', { headers: HANDSHAKE }),
  ])) {
    expect(reply).toMatchObject({ status: 504, problem: 'timeout' });
    expect(reply.body).toContain('did not answer within 1 s');
  }
});

test.each([
  'SSH-2.0-OpenSSH\r\n',
  'HTTP/1.1 099 Odd\r\n\r\n',
  'HTTP/1.1 100 Continue\r\n\r\n',
  'HTTP/1.1 101 Switching\r\n\r\n',
  'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n',
  'HTTP/1.1 200 OK\r\nContent-Length: many\r\n\r\n',
  'HTTP/1.1 200 OK\r\nContent-Length: 9\r\nRetry-After: \x01\r\n\r\n',
])('the answer %j is a 502, and the proxy lives on', async (answer) => {
  rig.server.answer = (request) => request.socket.end(answer);
  rig.server.onUpgrade = (socket) => socket.end(answer);
  expect((await rig.client.send('/v1/cells')).problem).toBe('unreachable');
  expect((await rig.client.send('/ws/events', { headers: HANDSHAKE })).problem).toBe('unreachable');
});

test('a chunked reply arrives whole, with no compression', async () => {
  const pieces = Array.from({ length: 580 }, (_, n) => String(n).padEnd(1000));
  rig.server.answer = (_request, reply) => {
    for (const piece of pieces) reply.write(piece);
    reply.end();
  };
  for (let tries = 0; tries < 10; tries++) {
    const { body } = await rig.client.send('/v1/cells', { headers: { connection: 'keep-alive' } });
    expect(body.length).toBe(580_000);
    expect(body === pieces.join('')).toBe(true);
  }
});

test('a shared reply reaches all who asked, even when one of them leaves', async () => {
  const body = TOKEN + 'x'.repeat(8_000_000);
  rig.server.answer = (_request, reply) => reply.end(body);
  const shared = { headers: { 'cellctl-share': '1' } };
  const leaving = rig.client.start('/v1/events', shared).then((reply) => reply.destroy());
  const replies = await Promise.all(Array.from({ length: 9 }, () => rig.client.send('/v1/events', shared)));
  await leaving;
  const masked = body.replace(TOKEN, '*'.repeat(TOKEN.length));
  expect(replies.filter((reply) => reply.body === masked)).toHaveLength(9);
  expect(rig.server.seen.length).toBeLessThan(4);
});
