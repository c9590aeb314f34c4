import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { type ProxyOptions, type RunningProxy, startProxy } from '../../e2e/support/proxy.ts';
import { type Client, createClient } from './client.ts';
import { type MockServer, startMockServer, TOKEN } from './mock-server.ts';

export type Rig = { server: MockServer; proxy: RunningProxy; client: Client };

/** For a suite: one console in front of one mock server, and a client that is signed in. */
export function sharedRig(options: ProxyOptions = {}, listener = 'port'): Rig {
  const rig = {} as Rig;
  beforeAll(async () => {
    rig.server = await startMockServer();
    rig.proxy = await startProxy({ server: rig.server.url, token: TOKEN, ...options });
    rig.client = await signIn(rig.proxy, listener);
  });
  beforeEach(() => rig.server.reset());
  afterAll(async () => {
    await rig.proxy.stop();
    rig.server.close();
  });
  return rig;
}

/** For one test: a console, and a client that is signed in. */
export async function signedInProxy(options: ProxyOptions, listener = 'port') {
  const proxy = await startProxy({ token: TOKEN, ...options });
  onTestFinished(async () => void (await proxy.stop()));
  return { proxy, client: await signIn(proxy, listener) };
}

async function signIn({ port, socketPath, link }: RunningProxy, listener: string): Promise<Client> {
  const client = createClient(listener === 'port' ? { port } : { path: socketPath });
  await client.signIn(link);
  return client;
}

/** For one test. */
export async function mockServer(options?: Parameters<typeof startMockServer>[0]) {
  const server = await startMockServer(options);
  onTestFinished(server.close);
  return server;
}

/** For one test: a temporary folder that holds these files. */
export function folderWith(files: Record<string, string | Buffer> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'webui-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode: 0o700 });
  }
  return folder;
}

/** Connects a browser's socket through the console, and gives both ends. */
export async function openStream({ server, client }: Pick<Rig, 'server' | 'client'>, protocol?: string) {
  const [upstream, browser] = await Promise.all([server.nextStream(), client.stream('/ws/events', protocol)]);
  onTestFinished(() => browser.ws.terminate());
  return { upstream, browser };
}
