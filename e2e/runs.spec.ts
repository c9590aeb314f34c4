import { readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectAccessible, expectMatches, indicator, navigate, rows, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';
import { run } from './support/publish-run.ts';

const incidents = (page: Page) => page.getByRole('list', { name: 'Incidents' }).getByRole('listitem');

test('the real fleet’s recording tells the truth in every view', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles(fixturePath('real-fleet/stream.jsonl.gz'));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await navigate(page, '/');
  await expect(incidents(page)).toHaveText([
    /still failing.*redacted-release.*1 failed run/,
    /still failing.*release exits 3 since its spec changed.*10 of 10 runs/,
    /still failing.*shard exits 1 with spec \w+, and no other.*10 of 10 runs/,
    /flaky.*backup got no secret.*10 of 38 runs/,
    /flaky.*unit-tests exits 1.*8 of 38 runs/,
  ]);
  await expect(page).toHaveTitle(/^\(3\)/);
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

test('the CI fleet’s overview tells its five stories, and leads to jobs and pipelines', async ({
  page,
  open,
}) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles(fixturePath('ci-fleet/stream.jsonl.gz'));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await navigate(page, '/');
  await expect(incidents(page)).toHaveText([
    /still failing.*e2e exits 4.*pipeline 9148/,
    /still failing.*5 jobs exit 127 on runner r3, and only there/,
    /slower.*build is 3.1 times slower.*pipeline 913\d/,
    /flaky.*unit exits 1.*passed on a retry/,
    /recovered.*7 jobs got no secret: Vault is sealed/,
  ]);
  await expect(page.locator('[data-incident=recovered]')).toHaveAttribute('data-runs', '24');
  await expect(page).toHaveTitle(/^\(2\)/);
  const ofRunner = incidents(page).nth(1);
  await ofRunner.getByText('Jobs', { exact: true }).click();
  await expect(ofRunner.getByRole('link', { name: 'lint', exact: true })).toHaveCount(2);
  await expectAccessible(page);
  await ofRunner.getByRole('link').first().click();
  await expectMatches(page, 24);

  await navigate(page, '/jobs');
  await expect(rows(page)).toHaveCount(16);
  await expectAccessible(page);
  await rows(page).getByRole('link', { name: 'e2e', exact: true }).first().click();
  await expect(page).toHaveURL(/\/jobs\/e2e\?q=.*tenant/);
  await expect(page.getByRole('heading', { name: 'Pipelines' })).toBeVisible();
  await expectAccessible(page);
  await navigate(page, '/runs?q=pipeline:9100');
  await expectMatches(page, 5);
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
  await expect(incidents(page)).toHaveText([/not run since.*old exits 1.*Last ran/]);
  await expect(page).toHaveTitle(/^Overview/);
});

test('a spec whose only run has no result is not shown as passing', async ({ page, server, open }) => {
  const cellId = 'deploy';
  const events = [...runEvents({ cellId }), ...runEvents({ cellId, argv: ['/bin/next'], ending: 'running' })];
  for (const event of events) server.publish(event);
  await open('/cells/deploy');
  await expect(page.getByRole('list', { name: 'Specs' }).getByRole('listitem')).toHaveText([
    /No failure in 1 run/,
    /No result in 1 run/,
  ]);
});
