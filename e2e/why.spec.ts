import { expect, type Page } from '@playwright/test';
import { realFleet } from './bench/real-fleet.ts';
import { expectAccessible, expectMatches, indicator, navigate, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';

const differences = (page: Page) =>
  page.getByRole('list', { name: 'What sets them apart' }).getByRole('listitem');
const values = (page: Page) => page.getByRole('table', { name: 'Breakdown' }).getByRole('row');

async function openRealFleet(page: Page, open: (address: string) => Promise<unknown>) {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles(fixturePath('real-fleet/stream.jsonl.gz'));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await expectMatches(page, 1515);
}

test('the overview leads to the spec hash that release fails with', async ({ page, open }) => {
  await openRealFleet(page, open);
  await navigate(page, '/');
  const incident = page.getByRole('listitem').filter({ hasText: 'release exits 3' });
  await incident.getByRole('link', { name: 'Why?' }).click();
  await expect(differences(page)).toHaveText([
    /10 of 10 failed runs had spec hash = \w+; 0 of 29 others did\..*29 of 29 that passed had spec hash = \w+/,
  ]);
  await expect(
    page.getByText('with 29 others of job:="release", which all passed. Left out 1'),
  ).toBeVisible();
  await expectAccessible(page);

  await navigate(page, '/runs?q=cell:unit-tests&explain');
  await page.getByRole('button', { name: 'Failed', exact: true }).click();
  await expect(page.getByText('Nothing stands out')).toBeVisible();
  await page.getByRole('button', { name: 'Slowest tenth' }).click();
  await expect(page).toHaveURL(/q=cell:unit-tests\+duration:/);
});

test('a dragged stretch of runs is compared with the rest', async ({ page, open }) => {
  await openRealFleet(page, open);
  await navigate(page, '/runs?q=cell:release');
  await page.getByRole('button', { name: 'Explain' }).click();
  const { x, y, width } = await page.getByRole('img', { name: /^Runs per/ }).boundingBox();
  await page.mouse.move(x + width * 0.8, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + width - 1, y + 20);
  await page.mouse.up();
  await expect(differences(page).first()).toContainText('spec hash');
  await expect(page.getByText(/others of cell:release/)).toBeVisible();
});

test('a breakdown counts any field, and its values narrow the filter', async ({ page, open }) => {
  await openRealFleet(page, open);
  await navigate(page, '/runs?by=cell');
  await expect(values(page).filter({ hasText: 'shard' })).toHaveText(/^shard2011%50%3.6 s180 ms306 ms$/);
  await page.getByRole('button', { name: 'Exclude shard' }).click();
  await expectMatches(page, 161);
  await page.getByRole('button', { name: 'Include backup' }).click();
  await expectMatches(page, 40);

  await navigate(page, '/events');
  await page.getByRole('button', { name: 'Break down' }).click();
  await page.getByRole('textbox', { name: 'Find a field' }).fill('duration');
  await page.getByRole('button', { name: 'data.durationMs' }).click();
  await expect(page.getByRole('figure', { name: 'Histogram' })).toContainText('p99');
  await page.setViewportSize({ width: 390, height: 844 });
  await expectAccessible(page);
});

test('both follow the stream, and go back in time', async ({ page, open, server }) => {
  const eventAt = realFleet();
  const publish = (from: number, to: number) => {
    for (let index = from; index < to; index++) server.publish(eventAt(index));
  };
  const address = '/runs?q=cell:release+state:failed+time:>=-1d&explain&by=hash';
  publish(0, 1000);
  await open(address);
  await expect(page.getByText('No runs to explain')).toBeVisible();
  publish(1000, 1515);
  await expect(differences(page)).toContainText(['10 of 10 failed runs had spec hash']);
  await expect(values(page).last()).toHaveText(/^\w{12}10100%100%580 ms57 ms70 ms$/);
  await navigate(page, `${address}&at=1000`);
  await expect(page.getByText('No runs to explain')).toBeVisible();
  await expect(page.getByText('No runs to count')).toBeVisible();
});

test('a panel that still shows its last answer never brings the last filter back', async ({ page, open }) => {
  // An answer comes only after a paint, so a click in the same task meets the one before.
  const clickAfter = (address: string, name: string) =>
    page.getByRole('button', { name, exact: true }).evaluate(async (button, address) => {
      history.pushState(null, '', address);
      await Promise.resolve();
      await Promise.resolve();
      button.click();
      return new URLSearchParams(location.search).get('q');
    }, address);
  await openRealFleet(page, open);
  await navigate(page, '/runs?by=cell');
  expect(await clickAfter('/runs?by=cell&q=-cell:backup', 'Exclude shard')).toMatch(
    /^-cell:backup -cell:=?"?shard/,
  );
  await navigate(page, '/runs?q=cell:release&explain');
  expect(await clickAfter('/runs?q=cell:shard&explain', 'Failed')).toBe('cell:shard');
});
