import { readFile } from 'node:fs/promises';
import { expect, type Page } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectAccessible, navigate, rows, test } from './support/console.ts';

const MINUTE = 60_000;
const LONG_NAME = 'Windows native, fuzz, VS 2022';

/** An old CI history, in which `release` is rare and costs most. The last run was cancelled. */
function publishOldHistory(server) {
  const jobs = [
    ...Array(5).fill([LONG_NAME, 2]),
    ...Array(3).fill(['lint', 1]),
    ['release', 30],
    ['release', 50],
  ];
  for (const [n, [externalJobId, minutes]] of [...jobs, ['lint', 0]].entries()) {
    const labels = { branch: n % 2 === 0 ? 'master' : 'fix-cart' };
    const events = runEvents({
      cellId: `ci-${crypto.randomUUID()}`,
      at: Date.UTC(2020, 8, 20, n),
      durationMs: minutes * MINUTE,
      ttlSeconds: 3600,
      ending: minutes === 0 ? 'running' : undefined,
      correlation: { externalJobId, externalRunId: String(17_699_300_680 + n), tenantId: 'one', labels },
    });
    for (const event of events) server.publish(event);
  }
}

const headings = (page: Page) => page.getByRole('grid').getByRole('columnheader');

/** The texts in the rows that do not fit their cells. */
const cutTexts = (page: Page) =>
  page
    .getByRole('gridcell')
    .evaluateAll((cells) =>
      cells
        .filter((cell) => [cell, ...cell.querySelectorAll('a')].some((it) => it.scrollWidth > it.clientWidth))
        .map(({ textContent }) => textContent),
    );

test('on an old history the lists give their room to what differs, and cut no time', async ({
  page,
  server,
  open,
}) => {
  await page.setViewportSize({ width: 1440, height: 900 });
  publishOldHistory(server);
  await open('/runs');
  await expect(headings(page)).toHaveText([
    'State',
    'Job',
    'Cell',
    'Result',
    'Pipeline',
    'Branch',
    'Started',
    'Duration',
    'Run',
  ]);
  expect((await cutTexts(page)).filter((text) => !text.startsWith('ci-'))).toEqual([]);
  for (const list of ['Jobs', 'Cells', 'Pipelines', 'Events']) {
    await navigate(page, `/${list.toLowerCase()}`);
    await expect(page.getByRole('grid', { name: list }).locator('time').first()).toContainText('2020-09-');
    expect((await cutTexts(page)).filter((text) => text.startsWith('2020'))).toEqual([]);
  }
});

test('every chosen column can be reached at any width, and is in the CSV', async ({ page, server, open }) => {
  publishOldHistory(server);
  await open('/runs?columns=state,job,cell,pipeline,branch,tenant,who,run,started,duration,data.argv');
  for (const width of [1200, 390]) {
    await page.setViewportSize({ width, height: 900 });
    await expect(headings(page)).toHaveCount(11);
    await headings(page).last().scrollIntoViewIfNeeded();
    await expect(headings(page).last()).toBeInViewport({ ratio: 0.9 });
  }
  const saved = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const [head, newest] = (await readFile(await (await saved).path(), 'utf8')).split('\r\n');
  expect(head).toMatch(/,run_id,who,job,pipeline,branch,data\.argv$/);
  expect(newest).toContain(',lint,17699300690,master,');
});

test('what has no duration comes last, in either direction', async ({ page, server, open }) => {
  publishOldHistory(server);
  await open('/runs');
  for (const [list, key] of [
    ['Runs', 'duration'],
    ['Cells', 'took'],
    ['Pipelines', 'duration'],
  ]) {
    for (const [sign, first] of [
      ['', '50 min'],
      ['-', '1 min'],
    ]) {
      await navigate(page, `/${list.toLowerCase()}?sort=${sign}${key}`);
      await expect(page.getByRole('grid', { name: list })).toBeVisible();
      await expect(rows(page).first()).toContainText(first);
      await expect(rows(page).last()).toContainText('unknown');
    }
  }
});

test('Break down says which job costs most, and sorts by any column', async ({ page, server, open }) => {
  publishOldHistory(server);
  await open('/runs');
  await page.getByRole('button', { name: 'Break down' }).click();
  const table = page.getByRole('table', { name: 'Breakdown' });
  const first = table.locator('tbody tr').first();
  await expect(first).toContainText(LONG_NAME);
  await table.getByRole('button', { name: 'Total time' }).click();
  await expect(first).toHaveText(/^release2.*1 h 20 min40 min50 min$/);
  await expectAccessible(page);
  await table.getByRole('button', { name: 'Total time' }).click();
  await expect(first).toHaveText(/^lint4.*3 min1 min1 min$/);
  await expect(table.locator('[aria-sort="ascending"]')).toHaveText('Total time');
});

test('a number of five digits is not cut', async ({ page, openDemo }) => {
  await openDemo('/events');
  const seq = rows(page).first().getByRole('gridcell').last();
  await expect(seq).toHaveText(/^\d{5}$/);
  await page.evaluate(() => document.fonts.ready);
  expect(await seq.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);
});
