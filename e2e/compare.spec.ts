import { expect } from '@playwright/test';
import { expectAccessible, expectMatches, navigate, rows, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';

test('a failed release differs from the last good one in its spec', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles(fixturePath('real-fleet/stream.jsonl.gz'));
  await expect(page.locator('[data-connection="file"]')).toBeAttached();
  await navigate(page, '/runs?q=cell:release state:failed');
  await expectMatches(page, 10);
  await rows(page).first().getByText('failed').click();
  await page.getByRole('link', { name: 'Compare with the last good run' }).click();
  await expect(page).toHaveURL(/\/runs\/\d+\?vs=\d+$/);
  const differs = page.getByRole('table', { name: 'What differs' });
  await expect(differs.locator('th[scope=row]')).toHaveText(['Spec hash', 'Command line']);
  await expect(differs.getByRole('columnheader')).toHaveText(['What', /failed/, /succeeded/]);
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Swap' }).click();
  await expect(differs.getByRole('columnheader')).toHaveText(['What', /succeeded/, /failed/]);
  await page.setViewportSize({ width: 390, height: 844 });
  await expectAccessible(page);

  await page.getByRole('textbox', { name: /another run/ }).fill('999999');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Event #999999 is not loaded')).toBeVisible();
});
