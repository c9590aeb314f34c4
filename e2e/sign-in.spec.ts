import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { indicator, liveAt, row, signIn, test } from './support/console.ts';

test('a browser that is too old is told so', async ({ page, launch }) => {
  await page.addInitScript(() => delete String.prototype.toWellFormed);
  await page.route('**/assets/*.js', (route) => route.abort());
  await page.goto((await launch({ args: ['--demo'] })).link);
  await expect(page.getByText('This browser is too old for the CellOS console')).toBeVisible();
});

test('the link signs in once, and leaves the address and the history', async ({
  page,
  browser,
  server,
  open,
}) => {
  const proxy = await open('/cells?q=web');
  expect(page.url()).toBe(`${proxy.origin}/cells?q=web`);
  expect(
    await page.evaluate(() =>
      navigation
        .entries()
        .map(({ url }) => url)
        .join(),
    ),
  ).not.toContain('sess');
  await expect(page.getByText(server.url)).toBeVisible();
  await expect(page.getByText(/server 0\.5\.4 · console \d/)).toBeVisible();
  await expect(page.getByText('Demo fleet')).toHaveCount(0);
  await page.reload();
  await liveAt(page, 0);

  const stranger = await browser.newPage();
  await stranger.goto(proxy.link);
  await expect(indicator(stranger)).toHaveAttribute('data-connection', 'signed-out');
  await expect(stranger.getByText('That link has been used')).toBeVisible();
  await stranger.close();
});

test('without a link the page says how to get in', async ({ page, launch }) => {
  const proxy = await launch({ args: ['--demo'] });
  await page.goto(`${proxy.origin}/events`);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
  await expect(page.getByText('Open the newest link')).toBeVisible();
});

test('after the proxy restarts, the new link works in the same tab', async ({
  page,
  server,
  open,
  launch,
}) => {
  for (const event of runEvents({ cellId: 'before' })) server.publish(event);
  const first = await open('/cells');
  await page.evaluate(() => Object.assign(window, { isSamePage: true }));
  await first.stop();
  await expect(page.getByText('cellctl-webui is not answering')).toBeVisible();

  const second = await launch({
    server: server.url,
    token: server.token,
    args: ['--port', String(first.port)],
  });
  await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
  await expect(page.getByText('Open the newest link')).toBeVisible();
  await expect(row(page, 'before')).toBeVisible();

  for (const event of runEvents({ cellId: 'after' })) server.publish(event);
  await signIn(page, second.link, '/cells');
  await liveAt(page, server.lastSeq());
  await expect(row(page, 'after')).toBeVisible();
  expect(await page.evaluate(() => [window.isSamePage, location.hash])).toEqual([true, '']);
});

test('the theme and the time zone outlast a new run on another port', async ({ page, open }) => {
  await open();
  for (const name of ['Dark theme', 'UTC']) await page.getByRole('button', { name }).click();
  await open();
  await expect(page.getByRole('button', { name: 'UTC' })).toHaveAttribute('aria-pressed', 'true');
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test('the demo says that it is one', async ({ page, openDemo }) => {
  await openDemo();
  await expect(page.getByText('Demo fleet')).toBeVisible();
});
