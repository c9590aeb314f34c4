import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { createApi } from '../demo/api.ts';
import { feed } from '../demo/feed.ts';
import { listen } from '../demo/listener.ts';
import { LongStream } from '../web/src/engine/testing/long-stream.ts';
import { expectMatches, indicator, liveAt, navigate, rows, signIn, test } from './support/console.ts';
import { ROOT } from './support/proxy.ts';
import { run } from './support/publish-run.ts';

test('every view opens for the first time while the proxy is gone', async ({ page, server, open }) => {
  run(server, 'hello');
  const proxy = await open('/events');
  await proxy.stop();
  await expect(indicator(page)).toHaveAttribute('data-connection', 'reconnecting');

  await page.getByRole('combobox').fill('cell:he');
  await expect(page.getByRole('option', { name: /hello/ })).toBeVisible();
  await navigate(page, '/events?event=1');
  await expect(page.getByRole('complementary')).toContainText('JSON');
  for (const name of ['Timeline', 'Authority', 'Secrets', 'Network']) {
    await page.getByRole('link', { name, exact: true }).click();
    await expect(page.getByRole('heading', { name, exact: true, level: 1 })).toBeVisible();
  }
  await navigate(page, '/manifest');
  await expect(page.getByRole('textbox', { name: 'Manifest' })).toBeVisible();
});

test('the page reloads after an upgrade of the proxy, and only then', async ({
  page,
  server,
  launch,
}, info) => {
  const bundle = info.outputPath('bundle');
  cpSync(join(ROOT, 'dist/web'), bundle, { recursive: true });
  const options = { server: server.url, token: server.token, env: { CELLCTL_WEBUI_BUNDLE_DIR: bundle } };
  let proxy = await launch(options);
  await signIn(page, proxy.link, '/events');
  await expect(page.locator('[data-connection="live"][data-history="loaded"]')).toBeAttached();
  const restart = async () => {
    await proxy.stop();
    proxy = await launch({ ...options, args: ['--port', String(proxy.port)] });
    await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
    await signIn(page, proxy.link, '/events');
  };
  let loads = 0;
  page.on('load', () => loads++);
  const compared = page.waitForResponse(`${proxy.origin}/`);
  await restart();
  await compared;
  await liveAt(page, server.publish({ type: 'tick' }));

  // The next build: its entry script has another name.
  const html = readFileSync(join(bundle, 'index.html'), 'utf8');
  const [entry] = /index-[\w-]+\.js/.exec(html);
  for (const name of readdirSync(bundle, { recursive: true })) {
    const path = join(bundle, name);
    if (/\.(br|gz)$/.test(name)) rmSync(path);
    else if (/\.(js|html)$/.test(name))
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll(entry, 'next.js'));
  }
  renameSync(join(bundle, 'assets', entry), join(bundle, 'assets/next.js'));
  await page.route('**/assets/*', (route) => route.continue());
  await restart();
  await expect(page.locator('script[src$="next.js"]')).toBeAttached();
  await liveAt(page, 1);
  expect(loads).toBe(1);
});

test('a worker that is busy from the start is waited for, with no reload', async ({
  page,
  server,
  launch,
}) => {
  run(server, 'a');
  let loads = 0;
  page.on('request', (request) => request.isNavigationRequest() && loads++);
  // The worker is kept busy for 13 s from the moment that the page has its first answer.
  await page.addInitScript(() => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector('[data-connection="live"]')) return;
      watcher.disconnect();
      new BroadcastChannel('busy').postMessage(13_000);
    });
    watcher.observe(document, { subtree: true, attributes: true });
  });
  const listening = page.waitForEvent('worker').then((worker) =>
    worker.evaluate(() => {
      new BroadcastChannel('busy').onmessage = ({ data }) => {
        for (const end = Date.now() + data; Date.now() < end; );
      };
    }),
  );
  await page.context().route('**/v1/formations', (route) => listening.then(() => route.continue()));
  await signIn(page, (await launch({ server: server.url, token: server.token })).link, '/cells');
  await expect(page.getByText('engine is not answering')).toBeVisible();
  await liveAt(page, server.publish({ type: 'tick' }));
  expect(loads).toBe(1);
});

test('a server whose clock is behind is said to be, and its clock is used', async ({
  page,
  server,
  open,
}) => {
  server.setClockOffset(-600_000);
  server.publish({ type: 'recent', time: new Date(Date.now() - 603_000).toISOString() });
  await open('/events?q=time:>-5m');
  await expect(page.getByText('The server’s clock is 10 min behind this browser’s')).toBeVisible();
  await expectMatches(page, 1);
});

test('behind a stalled snapshot the newest events come first, and the rest is "Catching up"', async ({
  page,
  launch,
}) => {
  const stream = new LongStream(300_000);
  const { cellos } = stream;
  cellos.projection.cursor = 1000;
  // Sockets stand still in the middle of the stream, which pages read past.
  const read = (since: number, limit: number) =>
    since < 3000 ? stream.read(since, Math.min(limit, 3000 - since)) : [];
  const stalled = { lastSeq: stream.lastSeq, watch: (watcher) => stream.watch(watcher), read };
  const server = await listen({
    answer: createApi(cellos, 'token').fetch,
    subscribe: (subscriber) => feed(subscriber, stalled),
  });
  await signIn(page, (await launch({ server: server.url, token: 'token' })).link, '/events');
  await expect(indicator(page)).toContainText(/Catching up29\d,\d{3} behind/);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'reconnecting');
  await expect(page.getByText(/Catching up on 29\d,\d{3} earlier events/)).toBeVisible();
  await expect(rows(page).first()).toContainText('300000');
  await server.close();
});
