import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findOnPath, HAS_IPV6, isSkippedFor } from '../../e2e/support/machine.ts';
import { HANDSHAKE } from '../testing/client.ts';
import { listenOnLoopback, type MockServer, TOKEN } from '../testing/mock-server.ts';
import { folderWith, mockServer, openStream, type Rig, signedInProxy } from '../testing/rig.ts';

/** A made-up name, which only the test's own forward proxy ever sees. */
const NAME = 'cellos.test';

async function expectBothToWork(server: MockServer, client: Rig['client']) {
  expect((await client.send('/v1/cells')).body).toBe('{"ok":true}');
  const { upstream, browser } = await openStream({ server, client });
  upstream.ws.close(4000, 'through');
  expect(await browser.closed).toEqual([4000, 'through']);
}

async function expectBothToFail(client: Rig['client'], cause: string) {
  for (const reply of [
    await client.send('/v1/cells'),
    await client.send('/ws/events', { headers: HANDSHAKE }),
  ]) {
    expect([reply.status, reply.body]).toEqual([502, expect.stringContaining(cause)]);
  }
}

/** Tunnels every CONNECT to `port`, whatever it asks for, or refuses it. */
async function forwardProxy(port: number, status = 200) {
  const seen: IncomingMessage[] = [];
  const server = createServer().on('connect', (request, socket) => {
    seen.push(request);
    socket.write(`HTTP/1.1 ${status} Answer\r\n\r\n`);
    if (status === 200)
      socket.pipe(connect(port, '127.0.0.1').on('error', () => socket.destroy())).pipe(socket);
  });
  const listening = await listenOnLoopback(server);
  onTestFinished(listening.close);
  return { seen, host: `127.0.0.1:${listening.port}` };
}

async function httpsServer(names: string, isIntermediate = false) {
  const folder = folderWith();
  const newCertificate = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  for (const args of [
    '-keyout root.key -out root.pem -subj /CN=root',
    `-keyout ca.key -out ca.pem -subj /CN=ca${isIntermediate ? ' -CA root.pem -CAkey root.key' : ''}`,
    `-keyout key -out cert -subj /CN=server -CA ca.pem -CAkey ca.key -addext subjectAltName=${names}`,
  ]) {
    expect(spawnSync('openssl', `${newCertificate} ${args}`.split(' '), { cwd: folder }).status).toBe(0);
  }
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
  return { server: await mockServer({ tls: { key, cert } }), ca: join(folder, 'ca.pem') };
}

test('a path prefix leads both requests and the stream', async () => {
  const server = await mockServer();
  const { client } = await signedInProxy({ server: `${server.url}/cellos/api/` });
  await expectBothToWork(server, client);
  expect(server.seen.map(({ url }) => url)).toEqual(['/cellos/api/v1/cells', '/cellos/api/ws/events']);
});

test.skipIf(!HAS_IPV6)('an IPv6 server (needs ::1)', async () => {
  const server = await mockServer({ host: '::1' });
  await expectBothToWork(server, (await signedInProxy({ server: `[::1]:${server.port}` })).client);
});

test('HTTP_PROXY carries both, and a loopback server never goes through it', async () => {
  const server = await mockServer();
  const { seen, host } = await forwardProxy(server.port);
  await expectBothToWork(
    server,
    (await signedInProxy({ server: server.url, env: { HTTP_PROXY: host } })).client,
  );
  expect(seen).toEqual([]);

  const { proxy, client } = await signedInProxy({ server: NAME, env: { HTTP_PROXY: host } });
  await expectBothToWork(server, client);
  expect(new Set(seen.map(({ url }) => url))).toEqual(new Set([`${NAME}:80`]));
  expect(proxy.stderr()).toContain(`the token goes to ${NAME} unencrypted`);
});

test('a forward proxy that refuses is named, without its password', async () => {
  const { host } = await forwardProxy(0, 407);
  const env = { HTTPS_PROXY: `http://me:hunter2@${host}` };
  const { proxy, client } = await signedInProxy({ server: `https://${NAME}`, env });
  await expectBothToFail(client, `through the proxy ${host}: it answered 407`);
  await proxy.stop();
  expect(proxy.stderr()).not.toContain('hunter2');
});

test('https to a plain http server says so', async () => {
  const { port } = await mockServer();
  await expectBothToFail(
    (await signedInProxy({ server: `https://127.0.0.1:${port}` })).client,
    'use http://',
  );
});

describe.skipIf(isSkippedFor(findOnPath('openssl') ? undefined : 'openssl is missing'))(
  'https (needs openssl)',
  () => {
    test('a private CA is trusted only when it is given', async () => {
      const { server, ca } = await httpsServer('IP:127.0.0.1');
      await expectBothToFail((await signedInProxy({ server: server.url })).client, '--ca');
      expect(server.seen).toEqual([]);
      for (const options of [{ args: ['--ca', ca] }, { env: { NODE_EXTRA_CA_CERTS: ca } }]) {
        await expectBothToWork(server, (await signedInProxy({ server: server.url, ...options })).client);
      }
    });

    test('an intermediate CA is enough, as with curl', async () => {
      const { server, ca } = await httpsServer('IP:127.0.0.1', true);
      await expectBothToWork(
        server,
        (await signedInProxy({ server: server.url, args: ['--ca', ca] })).client,
      );
    });

    test('HTTPS_PROXY carries both, with its password and without sight of the token', async () => {
      const { server, ca } = await httpsServer(`DNS:${NAME}`);
      const { seen, host } = await forwardProxy(server.port);
      const options = { args: ['--ca', ca], env: { HTTPS_PROXY: `http://me:p%40ss@${host}` } };
      await expectBothToWork(server, (await signedInProxy({ server: `https://${NAME}`, ...options })).client);
      expect(seen[0]?.url).toBe(`${NAME}:443`);
      expect(seen[0]?.headers['proxy-authorization']).toBe(`Basic ${btoa('me:p@ss')}`);
      expect(JSON.stringify(seen.map(({ headers }) => headers))).not.toContain(TOKEN);

      const { client } = await signedInProxy({ server: `https://other.${NAME}`, ...options });
      await expectBothToFail(client, 'certificate is for another name');
    });
  },
);
