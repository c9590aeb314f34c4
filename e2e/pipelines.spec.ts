import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectAccessible, expectMatches, liveAt, navigate, row, rows, test } from './support/console.ts';

const MINUTE = 60_000;

function publish(server, pipeline: number, branch: string, minutesAgo: number, jobs: Record<string, object>) {
  for (const [job, run] of Object.entries(jobs)) {
    const labels = { branch, commit: `c0ffee00${pipeline}`, repository: 'shop/web', runner: 'r3' };
    const correlation = { externalRunId: String(pipeline), externalJobId: job, labels };
    const at = Date.now() - minutesAgo * MINUTE;
    const cellId = `ci-${server.lastSeq() + 1}`;
    for (const event of runEvents({ cellId, at, durationMs: MINUTE, correlation, ...run }))
      server.publish(event);
  }
  return server.lastSeq();
}

const FAILS = { exitCode: 1 };

function publishHistory(server) {
  publish(server, 1, 'main', 300, { lint: {}, unit: {}, docs: {} });
  publish(server, 2, 'fix-cart', 200, { docs: {}, unit: FAILS, lint: FAILS });
  publish(server, 2, 'fix-cart', 197, { unit: {} });
  publish(server, 3, 'main', 100, { lint: {}, unit: { durationMs: 9 * MINUTE }, docs: {} });
}

test('Pipelines joins the sidebar with the first one, and follows the stream and the past', async ({
  page,
  server,
  open,
}) => {
  for (const event of runEvents({ cellId: 'backup' })) server.publish(event);
  await open('/runs');
  const entry = page.getByRole('navigation').getByRole('link', { name: 'Pipelines' });
  await expect(rows(page)).toHaveCount(1);
  await expect(entry).toHaveCount(0);
  const passed = publish(server, 7, 'main', 10, { lint: {} });
  await entry.click();
  await expect(rows(page)).toHaveAttribute('data-state', 'succeeded');
  await liveAt(page, publish(server, 7, 'main', 8, { unit: FAILS }));
  await expect(rows(page)).toHaveAttribute('data-state', 'failed');
  await navigate(page, `/pipelines?at=${passed}`);
  await expect(rows(page)).toHaveAttribute('data-state', 'succeeded');
});

test('the worst pipeline leads to its runs, with failures first and attempts together', async ({
  page,
  server,
  open,
}) => {
  publishHistory(server);
  await open('/pipelines');
  await expectMatches(page, 3);
  await expect(page.getByText('A pipeline usually takes 4 min')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Failed jobs' }).click();
  await expect(rows(page).first()).toHaveText(/^failed2fix-cartc0ffee001 of 3 lint1/);

  const saved = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  expect(await readFile(await (await saved).path(), 'utf8')).toContain(
    '\r\n2,failed,shop/web,fix-cart,c0ffee002,',
  );

  await page.getByRole('link', { name: 'fix-cart' }).click();
  await expectMatches(page, 1);
  await row(page, 'fix-cart').getByText('failed').click();
  await expect(page.locator('.timeline-group')).toHaveText(['lint1of 1', 'unit1of 2', 'docs1']);
  const ticks = await page.locator('.timeline-axis time').evaluateAll((all) => all.map((it) => it.dateTime));
  expect(Date.parse(ticks.at(-1)) - Date.parse(ticks[0])).toBeLessThan(5 * MINUTE);
});

test('a run says what it was for, and each part is a filter', async ({ page, server, open }) => {
  publishHistory(server);
  await open('/runs/1');
  for (const [name, matches] of Object.entries({ 'shop/web': 10, main: 6, c0ffee001: 3, 'runner r3': 10 })) {
    await page.getByRole('link', { name, exact: true }).click();
    await expectMatches(page, matches);
    await page.goBack();
  }
});

test('a run of another year is exact on its page, and folds the warnings that all runs have', async ({
  page,
  server,
  open,
}) => {
  const at = Date.UTC(2020, 1, 3, 4, 5, 6, 789);
  for (let n = 0; n < 12; n++) {
    const run = { cellId: `long-${n}`, at, durationMs: 82 * 60 * MINUTE, ttlSeconds: 999_999, stub: true };
    for (const event of runEvents(run)) server.publish(event);
  }
  await open('/runs/1');
  await expect(page.getByText(/^82 h \d+(\.\d+)? s after set-up/)).toBeVisible();
  await expect(page.getByRole('definition').locator('time').first()).toHaveText(
    /^2020-02-0\d [\d:]{8}\.\d{3}$/,
  );
  const warning = page.getByText('no boot digests and no applied network rules');
  await expect(warning).toBeHidden();
  await page.getByText('Warnings that are usual in this fleet: isolation').click();
  await expect(warning).toBeVisible();
});
