import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectAccessible, navigate, row, rows, test } from './support/console.ts';

test('follows a secret from its grant to an end with no revocation', async ({ page, server, open }) => {
  await open('/secrets');
  await expect(page.getByText('No secrets in the loaded events')).toBeVisible();
  const name = `<b>${'KEY_'.repeat(60)}`;
  const events = runEvents({ cellId: 'deploy', secret: { name, delivery: 'env', fate: 'unrevoked' } });
  const granted = events.findIndex(({ type }) => type.endsWith('materialized')) + 1;
  for (const event of events.slice(0, granted)) server.publish(event);
  await expect(row(page, name)).toContainText(/granted.*not known/);
  for (const event of events.slice(granted)) server.publish(event);
  await expect(row(page, name)).toContainText(/no revocation seen.*env/);
  await expectAccessible(page);

  await page.setViewportSize({ width: 390, height: 844 });
  await expectAccessible(page);
  await row(page, name).getByRole('link', { name: 'deploy' }).click();
  await expect(page.getByText('copied into the environment')).toBeVisible();
  await expectAccessible(page);

  await navigate(page, `/secrets?at=${granted}`);
  await expect(row(page, name)).toContainText('granted');
});

test('filters an opened file, and opens an event by keyboard', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles('e2e/fixtures/supervisor.jsonl');
  await expect(page.locator('[data-connection="file"]')).toBeAttached();
  await navigate(page, '/secrets?q=cell:lacks-identity');
  await expect(rows(page)).toHaveText([/failed.*DEPLOY_TOKEN/]);
  await page.keyboard.press('j');
  await page.keyboard.press('Enter');
  await expect(page.getByText(/could not get DEPLOY_TOKEN/)).toBeVisible();
});

test('a secret that failed in several ways has its reason marked as the latest', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles('e2e/fixtures/vault.jsonl');
  await expect(page.locator('[data-connection="file"]')).toBeAttached();
  await navigate(page, '/secrets');
  await expect(page.getByRole('link', { name: /^all of its secrets/ })).toContainText(
    /failed: 4.*Latest: Vault is sealed/,
  );
});
