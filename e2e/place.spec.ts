import { expect, type Page } from '@playwright/test';
import { type Run, runEvents } from '../demo/events.ts';
import { indicator, liveAt, navigate, rows, signIn, test } from './support/console.ts';

const HOUR = 3_600_000;

function publish(server, ...runs: Run[]) {
  for (const run of runs) for (const event of runEvents(run)) server.publish(event);
  return server.lastSeq();
}

const times = <Item>(length: number, make: (n: number) => Item) => Array.from({ length }, (_, n) => make(n));
const scrollOf = (scroller) => scroller.evaluate(({ scrollTop }) => scrollTop);
const topOf = async (locator) => (await locator.boundingBox()).y;
const heading = (page: Page) => page.getByRole('heading', { level: 1 });

test('Back to the timeline finds its scroll, its unfolded group and the run that the keyboard was on', async ({
  page,
  server,
  open,
}) => {
  const at = Date.now() - HOUR;
  publish(
    server,
    ...times(60, (n) => ({ cellId: `wide-${n}`, specId: 'wide', at, durationMs: 60_000 })),
    ...times(40, (n) => ({ cellId: `other-${n}`, at })),
  );
  await open('/timeline?by=spec');
  const chart = page.getByRole('application');
  await page.getByRole('button', { name: 'Unfold 48' }).click();
  await expect(page.getByRole('button', { name: 'Unfold 48' })).toHaveCount(0);
  await page.mouse.move(0, 0);
  await chart.focus();
  for (let n = 0; n < 45; n++) await page.keyboard.press('ArrowDown');
  await expect(chart.getByRole('status')).toContainText('wide-44.');
  const scroll = await scrollOf(chart);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/\/runs\//);
  await page.goBack();
  await expect(chart.getByRole('status')).toContainText('wide-44.');
  await expect(chart).toBeFocused();
  expect([await scrollOf(chart), scroll > 0]).toEqual([scroll, true]);
});

test('Back to a run finds its scroll, what was unfolded and the focus, and a link starts at the top', async ({
  page,
  server,
  open,
}) => {
  await page.setViewportSize({ width: 1200, height: 600 });
  publish(server, { cellId: 'web' });
  await open('/runs/1');
  const body = page.locator('.view-body');
  await page.getByText('Nothing to report').click();
  await expect(rows(page).first()).toBeVisible();
  const link = page.getByRole('link', { name: 'web', exact: true }).nth(1);
  await link.focus();
  const scroll = await scrollOf(body);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/\/cells\/web/);
  await page.goBack();
  await expect(link).toBeFocused();
  await expect(page.locator('details')).toHaveAttribute('open');
  await expect.poll(() => scrollOf(body)).toBe(scroll);
  expect(scroll).toBeGreaterThan(0);

  await navigate(page, '/cells');
  await expect(heading(page)).toHaveText('Cells');
  await navigate(page, '/runs/1');
  await expect(page.locator('details')).toBeAttached();
  expect(await scrollOf(body)).toBe(0);
});

test('Back to the overview finds what was unfolded, the scroll and the focus', async ({ page, openDemo }) => {
  await page.setViewportSize({ width: 1200, height: 600 });
  await openDemo('/');
  await page.getByRole('button', { name: /^Show \d+ more/ }).click();
  const last = page.locator('[data-incident]:has(summary)').last();
  await last.locator('summary').click();
  const link = last.locator('.incident-member').getByRole('link').first();
  await link.focus();
  const top = await topOf(link);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/\/(jobs|runs)/);
  await page.goBack();
  await expect(link).toBeFocused();
  await expect(page.getByRole('button', { name: 'Show fewer' })).toBeAttached();
  await expect.poll(() => topOf(link)).toBe(top);
});

test('Back to a job finds its runs in their order and their place', async ({ page, server, open }) => {
  await page.setViewportSize({ width: 1200, height: 600 });
  const at = Date.now() - HOUR;
  publish(
    server,
    ...times(60, (n) => ({ cellId: 'web', at: at + n * 60_000, durationMs: 59_000 - n * 900 })),
  );
  await open('/jobs/web');
  await page.getByRole('button', { name: 'Duration' }).click();
  await expect(rows(page).first()).toContainText('59 s');
  await page.getByRole('grid').evaluate((grid) => grid.scrollTo(0, 640));
  const entry = page.locator('[aria-rowindex="26"]');
  await entry.hover();
  const [text, top] = [await entry.textContent(), await topOf(entry)];
  await entry.getByText('succeeded').click();
  await expect(page).toHaveURL(/\/runs\//);
  await page.goBack();
  await expect(entry).toHaveText(text);
  await expect.poll(() => topOf(entry)).toBe(top);
});

test('Why? shows the step of a job that slowed 300 runs ago', async ({ page, server, open }) => {
  const at = Date.now() - 20 * HOUR;
  const tookMs = (n: number) => (n < 80 ? 10_000 : 30_000) + (n % 7) * 100;
  publish(server, ...times(380, (n) => ({ cellId: 'build', at: at + n * 180_000, durationMs: tookMs(n) })));
  await open('/');
  await page.locator('[data-incident="slower"]').getByRole('link', { name: 'Why?' }).click();
  await expect(page.getByText('slower from here')).toBeVisible();
  await expect(page.getByText('100 runs, before the last 250')).toBeVisible();
  const bars = await page
    .getByRole('img', { name: 'Duration of each run' })
    .locator('.bars-all')
    .getAttribute('d');
  const areTall = Array.from(bars.matchAll(/v-([\d.]+)/g), ([, height]) => Number(height) > 50);
  expect(areTall).toEqual(times(100, (n) => n >= 50));
});

test('a link in the changes to something newer leads to it as it is now', async ({ page, server, open }) => {
  const then = publish(server, { cellId: 'old' });
  publish(server, { cellId: 'newer', exitCode: 3 });
  await open(`/cells?at=${then}&changes=1`);
  await page.getByRole('complementary').getByRole('link', { name: 'newer' }).click();
  await expect(page.getByText('The command exited with code 3')).toBeVisible();
  await expect(page).toHaveURL(/\/cells\/newer$/);
});

test('a row stays where it is when a click on it opens the inspector', async ({ page, server, open }) => {
  publish(server, ...times(5, (n) => ({ cellId: `web-${n}` })));
  await open('/events');
  for (const address of ['/events', '/events?by=type', '/runs/1', '/cells/web-0']) {
    for (const width of [1024, 1200, 1440]) {
      await page.setViewportSize({ width, height: 900 });
      await navigate(page, '/manifest');
      await expect(heading(page)).toHaveText('Check a manifest');
      await navigate(page, address);
      const time = page.getByRole('grid', { name: 'Events' }).locator('time').nth(2);
      await time.hover();
      if (address.includes('by=')) await expect(page.getByRole('table', { name: 'Breakdown' })).toBeVisible();
      const entry = page.getByRole('grid', { name: 'Events' }).locator('[aria-rowindex="4"]');
      const before = await topOf(entry);
      await time.click();
      await expect(page.getByRole('heading', { name: /^Event #/ })).toBeVisible();
      await expect.poll(() => topOf(entry), `${address} at ${width} px`).toBeCloseTo(before, -0.5);
      const head = page.locator('main .view-head');
      expect(await head.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
    }
  }
});

for (const list of ['/events', '/cells', '/runs']) {
  test(`Esc lets ${list} follow again after scrolling paused it, once the inspector is closed`, async ({
    page,
    server,
    open,
  }) => {
    publish(server, ...times(60, (n) => ({ cellId: `old-${n}` })));
    await open(`${list}?event=1`);
    const grid = page.getByRole('grid');
    await expect(rows(page).first()).toBeVisible();
    await grid.evaluate((it) => it.scrollTo(0, 640));
    await expect(page.locator('[aria-rowindex="2"]')).toHaveCount(0);
    await liveAt(page, publish(server, { cellId: 'newest', exitCode: 1 }));
    await page.keyboard.press('Escape');
    await expect(page.getByRole('complementary')).toHaveCount(0);
    expect(await scrollOf(grid)).toBe(640);
    await page.keyboard.press('Escape');
    await expect(rows(page).first()).toContainText('newest');
  });
}

test('a sorted column says which way its values run', async ({ page, server, open }) => {
  publish(server, { cellId: 'alpha', durationMs: 1000 }, { cellId: 'beta', durationMs: 9000 });
  await open('/events');
  const sorted = page.locator('[aria-sort]');
  for (const [address, column, direction, first] of [
    ['/events', 'Time', 'descending', 'beta'],
    ['/events?sort=-seq', 'Time', 'ascending', 'alpha'],
    ['/runs?sort=duration', 'Duration', 'descending', 'beta'],
    ['/runs?sort=-duration', 'Duration', 'ascending', 'alpha'],
    ['/runs?sort=-cell', 'Cell', 'descending', 'beta'],
    ['/cells?sort=name', 'Cell', 'ascending', 'alpha'],
  ]) {
    await navigate(page, address);
    await expect(rows(page).first()).toContainText(first);
    await expect(sorted).toHaveText(column);
    await expect(sorted).toHaveAttribute('aria-sort', direction);
  }
});

test('a name that is set off from its siblings keeps its spaces', async ({ page, server, open }) => {
  const names = ['test (shard 1)', 'test (shard 2)'];
  publish(server, ...times(8, (n) => ({ cellId: `ci-${n}`, correlation: { externalJobId: names[n % 2] } })));
  await open('/jobs');
  for (const address of ['/jobs', '/timeline']) {
    await navigate(page, address);
    const link = page.getByRole('link', { name: names[0] });
    await expect.poll(() => link.innerText()).toBe(names[0]);
  }
});

test('a lane’s counts keep to one line beside a long name', async ({ page, server, open }) => {
  publish(server, { cellId: `web-${'frontend-'.repeat(9)}`, exitCode: 1 });
  await open('/timeline');
  expect((await page.getByText('of 1', { exact: true }).boundingBox()).height).toBeLessThan(24);
});

test('the palette opens the name that was typed, however fast', async ({ page, server, open }) => {
  const correlation = { externalJobId: 'checkout-worker' };
  publish(
    server,
    { cellId: 'checkout' },
    { cellId: 'cart' },
    ...times(4, (n) => ({ cellId: `w-${n}`, correlation })),
  );
  await open('/cells');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('checkout');
  await expect(page.getByRole('option', { name: /checkout-worker/ })).toBeVisible();
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/\/cells\/checkout$/);

  await page.keyboard.press('Control+k');
  await page.keyboard.type('checkout-w');
  await expect(page.getByRole('option').first()).toContainText('checkout-worker');
  // Both in one task, so that the engine cannot answer between them.
  await page.getByRole('combobox', { name: 'Go to' }).evaluate((input) => {
    input.select();
    document.execCommand('insertText', false, 'cart');
    input.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true, cancelable: true }));
  });
  await expect(page).toHaveURL(/\/cells\/cart$/);
});

test('the new link, opened where the page was signed out, leads back there', async ({
  page,
  server,
  open,
  launch,
}) => {
  publish(server, { cellId: 'web' });
  const first = await open('/cells/web?q=started');
  await first.stop();
  const second = await launch({ server: server.url, token: server.token, args: ['--port', `${first.port}`] });
  await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
  await signIn(page, second.link);
  await liveAt(page, server.lastSeq());
  expect(page.url()).toBe(`${second.origin}/cells/web?q=started`);
});

test('the page says "Connecting" from when a link is pasted', async ({ page, server, launch }) => {
  const proxy = await launch({ server: server.url, token: server.token });
  await page.goto(proxy.origin);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
  // The server never answers, so the page stays as it is between the link and the stream.
  await page.context().route('**/v1/**', () => {});
  await page.goto(proxy.link);
  await expect(heading(page)).toHaveText('Connecting…');
  await expect(indicator(page)).toHaveAttribute('data-connection', 'connecting');
});

test('a reload says what it closed, and leaves no moment of a file in the address', async ({
  page,
  server,
  open,
}) => {
  publish(server, ...times(3, (n) => ({ cellId: `web-${n}` })));
  const { origin } = await open('/events');
  await page.locator('input[type=file]').setInputFiles('e2e/fixtures/events.jsonl');
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await navigate(page, '/manifest');
  await page.getByRole('textbox', { name: 'Manifest' }).fill('kind: Formation');
  await navigate(page, '/runs/3?at=5&event=4');
  await page.reload();
  await expect(page.getByText('Reloading closed events.jsonl, the manifest.')).toBeVisible();
  await liveAt(page, server.lastSeq());
  expect(page.url()).toBe(`${origin}/runs`);

  await navigate(page, '/network?tab=policy&cap=3&at=5');
  await page.reload();
  await liveAt(page, 5);
  await expect(page.getByText('Reloading closed')).toHaveCount(0);
  await expect(page.getByLabel('Cap')).toHaveValue('3');
});

test('a reload keeps the moment in a file that the command line named', async ({ page, launch }) => {
  await signIn(page, (await launch({ args: ['e2e/fixtures/events.jsonl'] })).link, '/events?at=5');
  await expect(page.locator('[data-connection="file"][data-seq="5"]')).toBeAttached();
  await page.reload();
  await expect(page.locator('[data-connection="file"][data-seq="5"]')).toBeAttached();
  await expect(page.getByText('Reloading closed')).toHaveCount(0);
});
