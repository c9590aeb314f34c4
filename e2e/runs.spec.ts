import { readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { expectAccessible, expectMatches, indicator, navigate, rows, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';
import { run } from './support/publish-run.ts';

const problems = (page: Page) => page.getByRole('list', { name: 'Problems' }).getByRole('listitem');

test('the real fleet’s recording tells the truth in every view', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles(fixturePath('real-fleet/stream.jsonl.gz'));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await navigate(page, '/');
  await expect(problems(page)).toHaveText([
    /still failing.*release exited with code 3 since its spec changed.*10 of 40 runs/,
    /flaky.*backup could not get a secret.*10 of 40 runs/,
    /flaky.*shard.*10 of 20 runs/,
    /flaky.*unit-tests.*8 of 40 runs/,
    /new.*redacted-release.*1 of 1 run/,
  ]);
  await expect(page).toHaveTitle(/^\(5\)/);
  await expectAccessible(page);

  await navigate(page, '/runs');
  await expectMatches(page, 181);
  await page.getByRole('button', { name: '39 failed' }).click();
  await expectMatches(page, 39);

  await navigate(page, '/cells');
  await expect(
    rows(page)
      .filter({ hasText: 'unit-tests' })
      .getByRole('img', { name: /4 failed, 16 succeeded/ }),
  ).toBeVisible();
  await navigate(page, '/cells/release');
  await expect(page.getByRole('list', { name: 'Specs' })).toContainText(/Spec changed.*10 of 10 runs failed/);
  await expectAccessible(page);

  await navigate(page, '/runs/51');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('shard #37');
  await expect(page.getByText('told apart by inference')).toBeVisible();
  await expect(page.getByText('9 events')).toBeVisible();
});

test('runs come live, with columns from the address and a CSV that a spreadsheet will not run', async ({
  page,
  server,
  open,
}) => {
  await open('/runs');
  await expect(page.getByText('No runs yet')).toBeVisible();
  run(server, '=cmd()', { argv: ['deploy', 'token=hunter2'], exitCode: 2, durationMs: 3000 });
  run(server, 'quick', { durationMs: 5 });
  await expectMatches(page, 2);
  await page.getByRole('button', { name: 'Duration' }).click();
  await expect(rows(page)).toHaveText([/failed.*=cmd\(\).*exit 2/, /succeeded.*quick/]);

  await page.getByRole('button', { name: 'Columns' }).click();
  await page.getByLabel('Event path').fill('data.argv');
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/columns=.*data\.argv/);
  await page.reload();
  await expect(rows(page).first()).toContainText('deploy token=••••••');

  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const [head, first] = readFileSync(await (await saving).path(), 'utf8').split('\r\n');
  expect(head).toMatch(/^\ufeffseq,cell,state,.*,data\.argv$/);
  expect(first).toMatch(/^1,'=cmd\(\),failed,false,exit,2,.*"deploy token=••••••"$/);
});

test('the overview keeps its range in the address, and an old failure clears', async ({
  page,
  server,
  open,
}) => {
  run(server, 'old', { at: Date.now() - 3 * 86_400_000, exitCode: 1 });
  await open();
  await expect(page.getByText('Nothing needs attention')).toBeVisible();
  await page.getByRole('button', { name: 'Week' }).click();
  await expect(page).toHaveURL(/range=7d/);
  await expect(problems(page)).toHaveText([/still failing.*old/]);
  await expect(page).toHaveTitle(/^Overview/);
});
