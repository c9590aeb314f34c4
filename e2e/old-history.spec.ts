import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { startServer } from '../demo/server.ts';
import { LongStream } from '../web/src/engine/testing/long-stream.ts';
import {
  test as base,
  expectAccessible,
  expectMatches,
  indicator,
  liveAt,
  navigate,
  row,
  rows,
  signIn,
} from './support/console.ts';

const test = base.extend({
  /** Signs in to a console on a long stream, and gives the server. */
  async visit({ page, launch }, use) {
    const servers = [];
    await use(async (stream: LongStream, address: string) => {
      const server = await startServer({}, stream.cellos);
      servers.push(server);
      await signIn(page, (await launch({ server: server.url, token: server.token })).link, address);
      return server;
    });
    await Promise.all(servers.map((server) => server.close()));
  },
});
test.use({ timezoneId: 'Asia/Tokyo' });

const loaded = (page) => expect(indicator(page)).toHaveAttribute('data-history', 'loaded');

test('a link to an old time in five million events shows every view there', async ({ page, visit }) => {
  const stream = new LongStream(5_000_000);
  const at = 1_234_802;
  // Recent history loads as soon as the moment has, so the count is taken at the server.
  let servedUpToTheMoment = Number.NaN;
  stream.alter = (seq, text) => {
    if (seq > at - 20_000 && seq <= at) servedUpToTheMoment = stream.served;
    return text;
  };
  const server = await visit(stream, `/events?at=${stream.isoOf(at)}`);
  await expect(rows(page).first()).toContainText(String(at));
  expect(servedUpToTheMoment).toBeLessThan(30_000);
  await liveAt(page, at);
  await expect(page.getByText(`Known back to #${at - 20_000}`)).toBeVisible();

  await page.getByRole('link', { name: 'Cells', exact: true }).click();
  await page.getByRole('combobox').fill('job-308700');
  await expect(row(page, 'job-308700')).toContainText('running');
  await page.getByRole('button', { name: 'One event on' }).click();
  await page.getByRole('button', { name: 'One event on' }).click();
  await expect(row(page, 'job-308700')).toContainText('failed');
  for (const name of ['Timeline', 'Authority', 'Secrets', 'Network']) {
    await page.getByRole('link', { name, exact: true }).click();
    await expect(page.getByRole('heading', { name, exact: true, level: 1 })).toBeVisible();
  }
  const newest = server.publish({ type: 'meanwhile' });
  await page.getByRole('button', { name: 'Back to live' }).click();
  await liveAt(page, newest);
});

test('the scrubber and the picker reach all that the server keeps', async ({ page, visit }) => {
  const stream = new LongStream(5_000_000);
  stream.trim(1_000_001);
  await visit(stream, '/events');
  await loaded(page);
  const scrubber = page.getByRole('slider');
  await expect(scrubber).toHaveAttribute('aria-valuemin', '1000001');
  await expect(scrubber).toContainText('3,900,000 older events on the server');
  const { x, y, width } = await scrubber.boundingBox();
  await page.mouse.move(x + width * 0.1, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.25, y + 5, { steps: 10 });
  await expect(page).not.toHaveURL(/at=/);
  await page.mouse.up();
  await expect(page.getByText(/just after event #29\d{5}/)).toBeVisible();

  await page.getByRole('button', { name: 'Pick a time' }).click();
  const inTokyo = new Date(stream.timeOf(2_000_000) + 9 * 3_600_000).toISOString().slice(0, 19);
  await page.getByLabel('Date and time (local)').fill(inTokyo.replace(/:00$/, ''));
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Go', exact: true }).click();
  await liveAt(page, 2_000_000);

  await navigate(page, '/events?at=5');
  await page.getByRole('button', { name: 'Go to the oldest' }).click();
  await expectMatches(page, 1);
});

test('an old event, run and time range open from a link', async ({ page, visit }) => {
  const stream = new LongStream(5_000_000);
  await visit(stream, '/events?event=403');
  await expect(page.getByRole('complementary')).toContainText(/job-100 exited 2/);
  await navigate(page, '/runs/2000003');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('job-500000 #2000001');
  await expect(rows(page).filter({ hasText: 'job-500000' })).toHaveCount(4);
  await navigate(
    page,
    `/events?q=time:>=${stream.isoOf(700_001)} time:<${stream.isoOf(740_001)} data.exitCode:2`,
  );
  await expect(page.locator('[data-matches]:not([data-matches="100"])')).toHaveCount(0);
  await expectMatches(page, 100);
  await expect(page.getByText('This time range was searched on the server')).toBeVisible();
});

test('the rest of the history is searched on request, and exported', async ({ page, visit }) => {
  const stream = new LongStream(180_000);
  await visit(stream, '/events?q=data.exitCode:2');
  await loaded(page);
  await expectMatches(page, 250);
  await page.getByRole('button', { name: 'Search the rest' }).click();
  await expect(page.getByRole('progressbar', { name: 'History searched' })).toBeVisible();
  await page.getByRole('button', { name: 'Cancel search' }).click();
  await page.getByRole('button', { name: 'Search the rest' }).click();
  await expect(page.getByText('200 matches in 80,000 older events')).toBeVisible();
  await expectMatches(page, 450);
  await expect(indicator(page)).toHaveAttribute('data-events', '100200');
  await expectAccessible(page);
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const lines = readFileSync(await (await download).path(), 'utf8')
    .trim()
    .split('\n');
  expect(lines.map((line) => JSON.parse(line).seq)).toEqual(
    Array.from({ length: 450 }, (_, n) => n * 400 + 3),
  );
});

test('a time is found in a file too', async ({ page, open }) => {
  const stream = new LongStream(40);
  await open('/events');
  const buffer = Buffer.from(Array.from({ length: 40 }, (_, n) => stream.textOf(n + 1)).join('\n'));
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'saved.jsonl', mimeType: 'text/plain', buffer });
  await expectMatches(page, 40);
  await navigate(page, `/events?at=${stream.isoOf(17)}`);
  await expectMatches(page, 17);
});
