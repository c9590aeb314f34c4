// What proxy/boundary.test.ts shows with raw requests, shown again with what a browser really sends and obeys.
import { expect, type Page, test } from '@playwright/test';
import { type MockServer, startMockServer, TOKEN } from '../proxy/testing/mock-server.ts';
import { BUILT_CLI, DEV_CLI, type RunningProxy, startProxy } from './support/proxy.ts';

let server: MockServer;
let proxies: RunningProxy[];

test.beforeEach(async () => {
  server = await startMockServer();
  proxies = [];
});
test.afterEach(async () => {
  await Promise.all(proxies.map((proxy) => proxy.stop()));
  server.close();
});

/** Signs the browser in without loading the page, so that the server hears only from the test. */
async function startSignedIn(page: Page, command = BUILT_CLI) {
  const proxy = await startProxy({ server: server.url, token: TOKEN, command });
  proxies.push(proxy);
  await page.request.post(`${proxy.origin}/auth/exchange`, { data: { sess: proxy.link.split('=')[1] } });
  return proxy;
}

for (const [mode, command] of Object.entries({ built: BUILT_CLI, dev: DEV_CLI })) {
  test(`a page on another port, or with no origin, gets nothing (${mode})`, async ({ page }) => {
    const { origin } = await startSignedIn(page, command);
    const neighbour = await startMockServer();
    neighbour.answer = (_request, reply) =>
      reply
        .writeHead(200, { 'content-type': 'text/html' })
        .end('<iframe sandbox="allow-scripts" srcdoc="x"></iframe>');
    await page.goto(neighbour.url);
    expect(page.frames()).toHaveLength(2);

    for (const frame of page.frames()) {
      const outcomes = await frame.evaluate(async (origin) => {
        const url = `${origin}/v1/cells`;
        await fetch(url, { mode: 'no-cors', credentials: 'include' }).catch(() => {});
        const script = Object.assign(document.createElement('script'), { src: url });
        const socket = new WebSocket(`${origin.replace('http', 'ws')}/ws/events`);
        const ends = [document.head.appendChild(script), socket].map(
          (target) =>
            new Promise((resolve) => {
              for (const type of ['load', 'open', 'error'])
                target.addEventListener(type, () => resolve(type));
            }),
        );
        const read = fetch(url, { credentials: 'include' }).then(
          () => 'read',
          () => 'error',
        );
        return Promise.all([read, ...ends]);
      }, origin);
      expect(outcomes).toEqual(['error', 'error', 'error']);
    }
    neighbour.close();
    expect(server.seen).toEqual([]);
    expect((await page.goto(`${origin}/v1/cells`))?.status()).toBe(200);
  });

  test(`HTML from the server is shown as text, on no origin (${mode})`, async ({ page }) => {
    const { origin } = await startSignedIn(page, command);
    const html = '<script>document.title = "ran"</script>';
    server.answer = (_request, reply) => reply.writeHead(200, { 'content-type': 'text/html' }).end(html);
    await page.goto(`${origin}/v1/page`);
    await expect(page.locator('body')).toHaveText(html);
    expect(await page.evaluate(() => [document.title, window.origin])).toEqual(['', 'null']);
  });
}

test('two consoles both stay signed in, and restarts leave no cookies behind', async ({ page, context }) => {
  const lasting = await startSignedIn(page);
  for (const signal of ['SIGTERM', 'SIGKILL', 'SIGTERM'] as const)
    await (await startSignedIn(page)).stop(signal);
  const newest = await startSignedIn(page);

  expect(await context.cookies()).toHaveLength(2);
  for (const { origin } of [lasting, newest])
    expect((await page.goto(`${origin}/v1/cells`))?.status()).toBe(200);
});

test('under npm run dev the page goes live with hot reload, and Vite takes no commands', async ({ page }) => {
  const proxy = await startProxy({ command: DEV_CLI });
  proxies.push(proxy);
  const hotReload = page.waitForEvent('console', (message) => message.text() === '[vite] connected.');
  await page.goto(proxy.link);
  await hotReload;
  await expect(page.locator('[data-connection]')).toHaveAttribute('data-connection', 'live');

  const reply = await page.request.get(`${proxy.origin}/__open-in-editor`);
  expect(reply.headers()['cellctl-problem']).toBe('not-found');
});
