import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { BUILT_CLI, DEV_CLI, ROOT } from '../e2e/support/proxy.ts';
import { HANDSHAKE, tokenOf } from './testing/client.ts';
import { TOKEN } from './testing/mock-server.ts';
import { folderWith, mockServer, openStream, sharedRig } from './testing/rig.ts';

const PRIVATE = [
  '/v1/cells',
  '/ws/events',
  '/console/info',
  '/console/given',
  '/console/files/0',
  '/console/events',
];

describe.each([
  ['built', 'port', BUILT_CLI],
  ['built', 'socket', BUILT_CLI],
  ['dev', 'port', DEV_CLI],
  ['dev', 'socket', DEV_CLI],
])('%s, on the %s', (_mode, listener, command) => {
  const rig = sharedRig({ command }, listener);
  const reached = () => rig.server.seen.map(({ method, url }) => `${method} ${url}`);

  describe('only a GET under /v1/, or the stream, reaches the server', () => {
    test('a GET passes, with its path and query as sent', async () => {
      const paths = [
        '/v1/events?since=4&x=../%2e%2e',
        '/v1/cells/a%2Fb.c',
        '/v1/cells/..a',
        '/v1/cells/100%25%0A',
      ];
      for (const path of paths) expect((await rig.client.send(path)).body).toBe('{"ok":true}');
      expect(reached()).toEqual(paths.map((path) => `GET ${path}`));
    });

    test('every other method is 405, signed in or not, upgrade or not', async () => {
      for (const method of [
        'POST',
        'PUT',
        'PATCH',
        'DELETE',
        'HEAD',
        'OPTIONS',
        'TRACE',
        'PROPFIND',
        'BREW',
      ]) {
        for (const path of ['/', '/auth/exchange/', ...PRIVATE]) {
          for (const headers of [{}, { cookie: undefined }, HANDSHAKE]) {
            const reply = await rig.client.send(path, { method, headers });
            expect([reply.status, reply.headers.allow], `${method} ${path}`).toEqual([405, 'GET']);
          }
        }
      }
      const connect = `CONNECT 127.0.0.1:${rig.server.port} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
      expect(await rig.client.raw(connect)).toMatch(/^HTTP\/1.1 405 .*Allow: GET/s);
      expect(reached()).toEqual([]);
    });

    test('no header of the browser passes: overrides, our cookie, a token of its own', async () => {
      const headers = {
        'x-http-method-override': 'DELETE',
        'x-original-url': '/admin',
        authorization: 'Bearer other',
      };
      await rig.client.send('/v1/cells', { headers });
      await openStream(rig, 'cellctl.batch.v1');
      const [get, upgrade] = rig.server.seen.map((request) => request.headers);
      const common = ['authorization', 'connection', 'host', 'user-agent'];
      expect(Object.keys(get).sort()).toEqual(['accept', ...common]);
      expect(Object.keys(upgrade).sort()).toEqual(
        [...new Set([...common, ...Object.keys(HANDSHAKE)])].sort(),
      );
      expect([get.authorization, upgrade.authorization]).toEqual([`Bearer ${TOKEN}`, `Bearer ${TOKEN}`]);
    });

    test('a body stays behind, even one that reads as a request', async () => {
      rig.server.answer = async (request, reply) => reply.end(`got "${await text(request)}"`);
      const body = 'DELETE /v1/formations/x HTTP/1.1\r\nHost: localhost\r\n\r\n';
      for (const headers of [{ 'content-length': String(body.length) }, { 'transfer-encoding': 'chunked' }]) {
        expect((await rig.client.send('/v1/cells', { headers, body })).body).toBe('got ""');
      }
      expect(reached()).toEqual(['GET /v1/cells', 'GET /v1/cells']);
    });

    test('no spelling of a path climbs out of /v1/', async () => {
      const climbs = ['..', '%2e%2e', '.%2E', '%252e%252e', '%25252525252e.', '..;', '..%00', 'x/../..', '.'];
      for (const climb of climbs) {
        for (const slash of ['/', '%2f', '%5C', '\\']) {
          const path = `/v1/${climb}${slash}admin`;
          expect((await rig.client.send(path)).problem, path).toBe('bad-request');
        }
      }
      for (const path of [
        '/v1',
        '//v1/cells',
        '/%761/cells',
        '/x/../v1/cells',
        '/v1x/cells',
        '/v1/..',
        '/v1/x#/',
      ]) {
        await rig.client.send(path);
      }
      for (const path of ['/ws/events/../../admin', '/x/../ws/events', '/ws/events/']) {
        await rig.client.send(path, { headers: HANDSHAKE });
      }
      expect(reached()).toEqual([]);
    });

    test('an absolute-form target is refused', async () => {
      for (const origin of [rig.server.url, `http://${rig.client.host}`]) {
        expect((await rig.client.send(`${origin}/v1/cells`)).status).toBe(400);
        expect((await rig.client.send(`${origin}/ws/events`, { headers: HANDSHAKE })).status).toBe(400);
      }
      expect(reached()).toEqual([]);
    });

    test('no other upgrade is taken', async () => {
      const h2c = { connection: 'Upgrade', upgrade: 'h2c' };
      expect((await rig.client.send('/v1/cells', { headers: HANDSHAKE })).status).toBe(400);
      expect((await rig.client.send('/v1/cells', { headers: h2c })).status).toBe(400);
      expect((await rig.client.send('/ws/events', { headers: h2c })).status).toBe(426);
      expect((await rig.client.send('/ws/other', { headers: HANDSHAKE })).status).toBe(404);
      expect(reached()).toEqual([]);
    });

    test('nothing sent on the stream passes: text, bytes, a ping or a close reason', async () => {
      const { upstream, browser } = await openStream(rig);
      const heard: string[] = [];
      for (const kind of ['message', 'ping', 'pong'])
        upstream.ws.on(kind, (data) => heard.push(String(data)));
      browser.ws.send('write');
      browser.ws.send(Buffer.from('write'));
      browser.ws.ping('write');
      browser.ws.pong('write');
      browser.ws.close(4000, 'write');
      const [code, reason] = await once(upstream.ws, 'close');
      expect([code, heard.join('') + reason]).toEqual([1000, '']);
    });
  });

  describe('the token, and what the server returns', () => {
    test('the token is starred out of a reply, a frame and a close reason, and is in no log line', async () => {
      const stars = '*'.repeat(TOKEN.length);
      rig.server.answer = (request, reply) => {
        const echo = request.headers.authorization;
        reply.writeHead(401, echo, {
          'content-type': `application/json; a=${echo}`,
          'retry-after': echo,
          echo,
        });
        reply.end(`"${echo}"`);
      };
      const reply = await rig.client.send('/v1/cells');
      expect([reply.status, reply.body]).toEqual([401, `"Bearer ${stars}"`]);
      expect(JSON.stringify(reply.headers)).not.toContain(TOKEN);

      for (const protocol of [undefined, 'cellctl.batch.v1']) {
        const { upstream, browser } = await openStream(rig, protocol);
        upstream.ws.send(TOKEN);
        upstream.ws.close(4000, TOKEN);
        expect(await browser.closed).toEqual([4000, stars]);
        expect(browser.texts().join('').replace('\x1e', '')).toBe(stars);
      }

      rig.server.answer = (request) => request.socket.end(`not HTTP ${TOKEN}`);
      const replies = await Promise.all(['/', ...PRIVATE].map((path) => rig.client.send(path)));
      expect(replies.map(({ status }) => status)).toEqual([200, 502, 426, 200, 200, 404, 400]);
      expect(replies.map(({ body }) => body) + rig.proxy.stdout() + rig.proxy.stderr()).not.toContain(TOKEN);
    });

    test('a redirect is followed by nobody', async () => {
      const elsewhere = await mockServer();
      const location = `${elsewhere.url}/v1/cells`;
      rig.server.answer = (_request, reply) => reply.writeHead(307, { location }).end();
      rig.server.onUpgrade = (socket) => socket.end(`HTTP/1.1 307 Moved\r\nLocation: ${location}\r\n\r\n`);
      for (const [path, headers] of Object.entries({ '/v1/cells': {}, '/ws/events': HANDSHAKE })) {
        const reply = await rig.client.send(path, { headers });
        expect([reply.status, reply.headers.location]).toEqual([307, undefined]);
      }
      expect(elsewhere.seen).toEqual([]);
    });

    test("the server's cookies, CORS and other headers stay behind, and it cannot speak as the proxy", async () => {
      const headers = {
        'set-cookie': 'a=b',
        'access-control-allow-origin': '*',
        'cellctl-problem': 'signed-out',
        'clear-site-data': '"cookies"',
        refresh: '0',
      };
      rig.server.answer = (_request, reply) => reply.writeHead(401, headers).end('no');
      const lines = Object.entries(headers).map((header) => `${header.join(': ')}\r\n`);
      rig.server.onUpgrade = (socket) => socket.end(`HTTP/1.1 401 No\r\n${lines.join('')}\r\nno`);
      for (const [path, sent] of Object.entries({ '/v1/cells': {}, '/ws/events': HANDSHAKE })) {
        const reply = await rig.client.send(path, { headers: sent });
        expect([reply.status, reply.body]).toEqual([401, 'no']);
        expect(Object.keys(headers).filter((name) => name in reply.headers)).toEqual([]);
      }
    });

    test.each(['text/html', 'image/svg+xml', 'text/javascript', 'application/json;a=b, text/html'])(
      '%s from the server is inert text',
      async (type) => {
        rig.server.answer = (_request, reply) =>
          reply.writeHead(200, { 'content-type': type, 'content-security-policy': 'default-src *' }).end();
        expect((await rig.client.send('/v1/x')).headers).toMatchObject({
          'content-type': 'text/plain; charset=utf-8',
          'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
          'x-content-type-options': 'nosniff',
        });
      },
    );
  });

  describe('who gets an answer', () => {
    test.each([
      { host: 'console.test' },
      { host: 'localhost.console.test' },
      { host: '127.0.0.1.console.test:80' },
      { origin: 'http://localhost:1' },
      { origin: 'null' },
      { origin: '' },
      { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'script' },
      { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'iframe' },
    ])('%o gets nothing, cookie or not', async (foreign) => {
      const hotReload = { ...HANDSHAKE, 'sec-websocket-protocol': 'vite-hmr' };
      for (const path of ['/', '/@vite/client', ...PRIVATE]) {
        for (const more of [{}, { cookie: undefined }, hotReload]) {
          const reply = await rig.client.send(path, { headers: { ...more, ...foreign } });
          expect([reply.status, reply.problem], path).toEqual([403, 'forbidden']);
        }
      }
      expect((await rig.client.exchange('x', foreign)).status).toBe(403);
      expect(reached()).toEqual([]);
    });

    test('a missing or malformed Host gets nothing', async () => {
      for (const host of [undefined, 'console.test@localhost', 'localhost/x']) {
        expect((await rig.client.send('/v1/cells', { headers: { host } })).problem).toBe('bad-request');
      }
    });

    test('another site may link to the page, but to nothing else', async () => {
      const headers = { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'document' };
      expect((await rig.client.send('/cells', { headers })).status).toBe(200);
      for (const path of PRIVATE) expect((await rig.client.send(path, { headers })).status).toBe(403);
    });

    test.each(['localhost:9', '127.0.0.1:65535', '[::1]:8080', 'LOCALHOST'])('%s is ours', async (host) => {
      const reply = await rig.client.send('/v1/cells', { headers: { host, origin: `http://${host}` } });
      expect(reply.status).toBe(200);
    });

    test('without the right cookie, the answer is "signed out"', async () => {
      const { cookie = '' } = rig.client;
      for (const wrong of [undefined, cookie.slice(0, -1), `${cookie.slice(0, -1)}é`, `x${cookie}`]) {
        for (const path of PRIVATE) {
          const reply = await rig.client.send(path, { headers: { ...HANDSHAKE, cookie: wrong } });
          expect([reply.status, reply.problem]).toEqual([401, 'signed-out']);
        }
      }
      expect(reached()).toEqual([]);
    });

    test('a link works once, also in a race, and the next one is printed', async () => {
      expect((await rig.client.exchange(tokenOf(rig.proxy.link))).problem).toBe('signed-out');
      const token = tokenOf(await rig.proxy.nextLink());
      const replies = await Promise.all([1, 2, 3].map(() => rig.client.exchange(token)));
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
      expect(replies.flatMap(({ headers }) => headers['set-cookie'] ?? [])).toEqual([
        expect.stringMatching(/^cellctl_session_\d+=.*; HttpOnly; SameSite=Strict$/),
      ]);
      expect((await rig.client.send('/v1/cells')).status).toBe(200);
    });

    test('an exchange must be small, well-formed JSON', async () => {
      const post = async (body: string, headers = {}) => {
        const options = { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body };
        return (await rig.client.send('/auth/exchange', options)).status;
      };
      for (const body of ['', '{', 'null', '[]', '{"sess":1}']) expect(await post(body)).toBe(400);
      expect(await post('{"sess":""}')).toBe(401);
      expect(await post('{"sess":"x"}', { 'content-type': 'text/plain' })).toBe(415);
      expect(await post(' '.repeat(1025))).toBe(413);
      expect(await post(' '.repeat(1025), { 'transfer-encoding': 'chunked' })).toBe(413);
    });

    test('no file outside the bundle is served', async () => {
      const outside = join(folderWith({ 'config.js': '"private-content"' }), 'config.js');
      const manifest = join(ROOT, 'package.json');
      const paths = [outside, manifest].flatMap((file) => [
        file,
        `/${file}`,
        `/@fs${file}`,
        `/@id${file}`,
        `/@fs${ROOT}web/${'../'.repeat(12)}${file}`,
        `/assets/${'../'.repeat(12)}${file}`,
        `/assets/${'..%2f'.repeat(12)}${file}`,
      ]);
      for (const path of [...paths, '/../package.json', '/../../package.json']) {
        for (const query of ['', '?raw', '?import&raw', '?import&inline']) {
          const { body } = await rig.client.send(path + query);
          expect(body, path + query).not.toMatch(/private-content|devDependencies|base64,/);
        }
      }
    });
  });

  describe('a closed tab frees its connection to the server', () => {
    test.each(['before', 'during'])('%s the reply', async (moment) => {
      const asked = new Promise<NodeJS.EventEmitter>((resolve) => {
        rig.server.answer = (request, reply) => {
          if (moment === 'during') reply.write('[');
          resolve(request.socket);
        };
      });
      const tab = rig.client.connect();
      tab.write(`GET /v1/cells HTTP/1.1\r\nHost: localhost\r\nCookie: ${rig.client.cookie}\r\n\r\n`);
      const connection = await asked;
      if (moment === 'during') await once(tab, 'data');
      tab.destroy();
      await new Promise((resolve) => connection.on('close', resolve));
    });

    test('on the stream', async () => {
      const { upstream, browser } = await openStream(rig);
      browser.ws.terminate();
      await once(upstream.ws, 'close');
    });
  });
});
