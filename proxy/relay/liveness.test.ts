import { once } from 'node:events';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import type { WebSocket } from 'ws';
import { createHttpServer } from '../listen/http-server.ts';
import { notFound } from '../problem.ts';
import { serve } from '../serve.ts';
import { createLinks } from '../session/links.ts';
import { createClient } from '../testing/client.ts';
import { listenOnLoopback, TOKEN } from '../testing/mock-server.ts';
import { mockServer, openStream } from '../testing/rig.ts';
import { BEAT_MS } from './liveness.ts';

// Real sockets, with the proxy in this process so that the test can move its beat.
beforeEach(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }));
afterEach(() => void vi.useRealTimers());

async function connect(protocol?: string) {
  const server = await mockServer();
  const links = createLinks(() => {});
  const page = async () => notFound();
  const handler = await serve({
    server: { address: server.url, token: TOKEN },
    timeoutMs: 60_000,
    links,
    given: { keys: undefined, requiresSignatures: false, files: [] },
    page,
  });
  const { port, close } = await listenOnLoopback(createHttpServer(handler));
  onTestFinished(close);
  const client = createClient({ port });
  await client.signIn(`#sess=${links.current()}`);
  return openStream({ server, client }, protocol);
}

/** Lets time pass; after each beat, the proxy has read the answers of the ends that are alive. */
async function pass(seconds: number, alive: WebSocket[]) {
  for (let elapsed = BEAT_MS; elapsed <= seconds * 1000; elapsed += BEAT_MS) {
    vi.advanceTimersByTime(BEAT_MS);
    const answered = alive.map(async (ws) => {
      await once(ws, 'ping');
      ws.ping();
      await once(ws, 'pong');
    });
    await Promise.all(answered);
  }
}

test('a quiet, healthy stream stays open, with a heartbeat at least every 4 s if batched', async () => {
  const batched = await connect('cellctl.batch.v1');
  const plain = await connect();
  await pass(
    300,
    [batched, plain].flatMap(({ upstream, browser }) => [upstream.ws, browser.ws]),
  );
  expect(batched.browser.frames.length).toBeGreaterThanOrEqual(300 / 4);
  expect(batched.browser.frames.every(({ data, binary }) => data.length === 0 && !binary)).toBe(true);
  expect(plain.browser.frames).toEqual([]);
});

test("a server that falls silent closes the browser's socket after 18 s", async () => {
  const { upstream, browser } = await connect('cellctl.batch.v1');
  upstream.ws.pause();
  await pass(15, [browser.ws]);
  vi.advanceTimersByTime(3000);
  expect(await browser.closed).toEqual([4504, 'The server stopped answering.']);
});

test('a browser that falls silent frees its connection to the server after 60 s', async () => {
  const { upstream, browser } = await connect();
  browser.ws.pause();
  await pass(57, [upstream.ws]);
  vi.advanceTimersByTime(3000);
  await once(upstream.ws, 'close');
});
