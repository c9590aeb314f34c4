import { expect, type Page } from '@playwright/test';
import { startServer } from '../demo/server.ts';
import { LongStream } from '../web/src/engine/testing/long-stream.ts';
import { indicator, navigate, rows, signIn, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';
import { run } from './support/publish-run.ts';

async function openFile(page: Page, launch, name: string, address: string) {
  await signIn(page, (await launch({ args: [fixturePath(name)] })).link, address);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
}

test('Week on the overview loads the week, and can be stopped', async ({ page, launch }) => {
  const stream = new LongStream(160_000, 3000);
  const server = await startServer({}, stream.cellos);
  await signIn(page, (await launch({ server: server.url, token: server.token })).link);
  await expect(page.locator('[data-history=loaded][data-events="100000"]')).toBeAttached();
  await page.context().route('**/console/events*', () => {});
  await page.getByRole('button', { name: 'Week' }).click();
  await expect(page.getByText(/Partial: whole from/)).toBeVisible();
  await page.getByRole('button', { name: 'Stop' }).click();
  await page.context().unrouteAll({ behavior: 'ignoreErrors' });
  await page.getByRole('button', { name: 'Load the rest' }).click();
  await expect(page.locator('[data-history=loaded][data-events="160000"]')).toBeAttached();
  await expect(page.getByText(/Partial/)).toHaveCount(0);
  await expect(page.getByRole('link', { name: /^400\s*failed/ }).first()).toBeVisible();
  await server.close();
});

test.describe('in Berlin', () => {
  test.use({ timezoneId: 'Europe/Berlin' });

  test('the picker stays in the repeated hour that it is in, and offers the other', async ({
    page,
    launch,
  }) => {
    await openFile(page, launch, 'faults/repeated-hour.jsonl', '/events?at=2026-10-25T01:30:00Z');
    for (const [choice, at] of [
      [undefined, '01:30'],
      ['First (UTC+02:00)', '00:30'],
    ]) {
      await page.getByRole('button', { name: 'Pick a time' }).click();
      if (choice) await page.getByRole('button', { name: choice }).click();
      await page.getByRole('button', { name: 'Go', exact: true }).click();
      await expect(page.getByRole('dialog')).toHaveCount(0);
      await expect(page).toHaveURL((url) => url.searchParams.get('at') === `2026-10-25T${at}:00Z`);
    }
  });
});

test('chosen columns outlast a visit to a run, and a click on a spec hash', async ({ page, launch }) => {
  await openFile(
    page,
    launch,
    'faults/fractions.jsonl',
    '/runs?columns=state,spec,seq,data.authorityEfficiency',
  );
  const column = page.getByRole('columnheader', { name: 'data.authorityEfficiency' });
  await rows(page).first().getByRole('link').last().click();
  await expect(page.getByRole('heading', { name: 'Verdict' })).toBeVisible();
  await page.getByRole('navigation').getByRole('link', { name: 'Runs' }).click();
  await expect(column).toBeVisible();
  await rows(page).first().getByRole('link').first().click();
  await expect(rows(page)).toHaveCount(1);
  await expect(column).toBeVisible();
});

test('long names that differ late keep what differs, in the graph and in a list', async ({
  page,
  server,
  open,
}) => {
  const names = ['east', 'west'].map(
    (side) => `payments-reconciliation-nightly-settlement-batch-${side}-worker`,
  );
  const members = [{ id: 'lead' }, ...names.map((id) => ({ id, authorizedBy: 'lead' }))];
  server.createFormation({ name: 'pay', coordinator: 'lead', members });
  for (const name of names) run(server, name);
  await page.setViewportSize({ width: 900, height: 800 });
  await open('/formations/pay');
  for (const [address, place] of [
    ['/formations/pay', '.graph-box'],
    ['/cells', '.table-entry'],
  ]) {
    await navigate(page, address);
    const name = page.locator(`${place} .mono`, { hasText: 'west-worker' });
    await expect(name).toHaveText(names[1]);
    const room = await name.evaluate((element) => {
      const range = document.createRange();
      range.selectNode(element.lastChild);
      return [
        element.lastChild.textContent,
        range.getBoundingClientRect().right <= element.getBoundingClientRect().right + 1,
      ];
    });
    expect(room, address).toEqual(['west-worker', true]);
  }
});
