import { spawnSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, renameSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BUILT_CLI, isolatedEnv, type ProxyOptions, startProxy } from '../e2e/support/proxy.ts';
import { version } from '../package.json';
import { bindOwnerOnly } from './listen/unix-socket.ts';
import { createClient } from './testing/client.ts';
import { TOKEN } from './testing/mock-server.ts';
import { folderWith, mockServer, signedInProxy } from './testing/rig.ts';

const eventually = (read: () => unknown) => expect.poll(read, { timeout: 30_000 });

async function start(options: ProxyOptions = {}) {
  const proxy = await startProxy({ server: (await mockServer()).url, token: TOKEN, ...options });
  onTestFinished(async () => void (await proxy.stop()));
  return proxy;
}

function runToEnd(args: string[], files = {}) {
  const [node, cli] = BUILT_CLI;
  return spawnSync(node, [cli, ...args], { env: isolatedEnv(folderWith(files)), encoding: 'utf8' });
}

describe('listeners', () => {
  test('auto binds a port and an owner-only socket', async () => {
    const XDG_RUNTIME_DIR = folderWith();
    const proxy = await start({ env: { XDG_RUNTIME_DIR } });
    expect(proxy.link).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#sess=[\w-]{43}$/);
    expect(proxy.socketPath).toBe(join(XDG_RUNTIME_DIR, `cellctl-webui-${proxy.pid}.sock`));
    expect(statSync(proxy.socketPath).mode & 0o777).toBe(0o600);
  });

  test('loopback binds no socket', async () => {
    expect((await start({ args: ['--bind', 'loopback'] })).stdout()).not.toContain('unix:');
  });

  test('unix prints the tunnel and the link to open through it', async () => {
    const proxy = await start({ args: ['--bind', 'unix', '--open'] });
    expect(proxy.stdout()).toContain(`ssh -L 8080:${proxy.socketPath} `);
    expect(proxy.link).toMatch(/^http:\/\/localhost:8080\/#sess=/);
    await eventually(proxy.stderr).toContain('--open does nothing');
  });

  test.each([
    ['unset', () => undefined, ''],
    ['missing', () => join(folderWith(), 'gone'), 'it does not exist'],
    [
      'too long',
      () => join(folderWith({ [`${'d'.repeat(100)}/x`]: '' }), 'd'.repeat(100)),
      'would be longer than',
    ],
  ])('with XDG_RUNTIME_DIR %s the socket goes to /tmp', async (_state, folder, warning) => {
    const proxy = await start({ env: { XDG_RUNTIME_DIR: folder() } });
    expect(dirname(proxy.socketPath)).toBe('/tmp');
    expect((await createClient({ path: proxy.socketPath }).send('/v1/cells')).status).toBe(401);
    await eventually(proxy.stderr).toContain(warning);
  });

  test('the socket replaces a stale one, and is 0600 from its first moment', async () => {
    const path = join(folderWith(), 'a.sock');
    const dead = createServer();
    await bindOwnerOnly(dead, path);
    linkSync(path, `${path}.kept`);
    dead.close();
    renameSync(`${path}.kept`, path);

    const server = createServer((_request, reply) => reply.end('fresh'));
    onTestFinished(() => void server.close());
    const bound = bindOwnerOnly(server, path);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    await bound;
    expect((await createClient({ path }).send('/')).body).toBe('fresh');
  });
});

describe('leaving', () => {
  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
    '%s ends it cleanly, with a stream open',
    async (signal) => {
      const env = { XDG_RUNTIME_DIR: folderWith() };
      const { proxy, client } = await signedInProxy({ server: (await mockServer()).url, env });
      await client.stream();
      expect(await proxy.stop(signal)).toBe(0);
      expect(proxy.stderr()).toContain('shutting down');
      expect(existsSync(proxy.socketPath)).toBe(false);
    },
  );

  test('a signal to npm start ends it too', async () => {
    const env = { XDG_RUNTIME_DIR: folderWith(), npm_config_update_notifier: 'false' };
    const proxy = await start({ command: ['npm', 'start', '--ignore-scripts'], env });
    await proxy.stop();
    expect(proxy.stderr()).toContain('shutting down');
    expect(existsSync(proxy.socketPath)).toBe(false);
  });

  test('exit codes', async () => {
    const { port, url } = await mockServer();
    const fault = (status: number, cause: string) => ({
      status,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
    expect(runToEnd(['--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--bind') });
    expect(runToEnd(['--version'])).toMatchObject({ status: 0, stdout: `cellctl-webui ${version}\n` });
    expect(runToEnd(['--nope'])).toMatchObject(fault(1, '--nope'));
    expect(runToEnd(['--server', url])).toMatchObject(fault(1, 'no token'));
    expect(runToEnd(['--demo', '--port', String(port)])).toMatchObject(fault(1, 'already in use'));
    expect(runToEnd([], { '.cellos/config': '=' })).toMatchObject(fault(3, 'line 1'));
  });
});

describe('what it says at start', () => {
  test('with nothing configured, that this is the demo', async () => {
    const { proxy, client } = await signedInProxy({ token: undefined });
    expect(proxy.stdout()).toContain('demo');
    expect(JSON.parse((await client.send('/console/info')).body)).toMatchObject({ demo: true });
    expect((await client.send('/v1/formations')).status).toBe(200);
  });

  test("the server's address, without credentials", async () => {
    const { url } = await mockServer();
    const { proxy, client } = await signedInProxy({ server: url.replace('//', '//me:hunter2@') });
    expect(JSON.parse((await client.send('/console/info')).body)).toEqual({
      version,
      server: url,
      demo: false,
      timeoutMs: 20_000,
    });
    expect(proxy.stdout() + proxy.stderr()).not.toContain('hunter2');
  });

  test.each([
    [401, 'refused the token'],
    [302, 'redirects'],
    [503, 'answered 503'],
    [200, 'answered with a web page'],
  ])('a warning, not an exit, when the server answers %i', async (status, warning) => {
    const server = await mockServer();
    server.answerProbe = (_request, reply) => reply.writeHead(status, { 'content-type': 'text/html' }).end();
    const proxy = await start({ server: server.url });
    await eventually(proxy.stderr).toContain(`warning: ${server.url} ${warning}`);
    expect(await proxy.stop()).toBe(0);
  });

  test('a warning, not an exit, when the server hangs up', async () => {
    const server = await mockServer();
    server.answerProbe = (request) => request.socket.destroy();
    const proxy = await start({ server: server.url });
    await eventually(proxy.stderr).toContain(`warning: Cannot reach ${server.url}`);
    expect(await proxy.stop()).toBe(0);
  });
});

describe.runIf(process.platform === 'linux')('--open', () => {
  test('hands the link to the browser', async () => {
    const PATH = folderWith({ 'xdg-open': '#!/bin/sh\nprintf %s "$1" > "$0.link"', 'xdg-open.link': '' });
    const proxy = await start({ args: ['--open'], env: { PATH } });
    await eventually(() => readFileSync(join(PATH, 'xdg-open.link'), 'utf8')).toBe(proxy.link);
  });

  test.each([{}, { 'xdg-open': '#!/bin/sh\nexit 3' }])('warns and goes on without one: %j', async (files) => {
    const proxy = await start({ args: ['--open'], env: { PATH: folderWith(files) } });
    await eventually(proxy.stderr).toContain('could not start a browser');
    expect(await proxy.stop()).toBe(0);
  });
});
