import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { refreshEvents } from '../demo/network-events.ts';
import { expectAccessible, navigate, row, rows, test } from './support/console.ts';

test('tells a DNSSEC failure and its drift as one story', async ({ page, openDemo }) => {
  await openDemo('/network');
  await expect(row(page, 'paste.example.net')).toContainText('2 denied');
  await expectAccessible(page);
  await navigate(page, '/network?q=cell:ledger-reconciler fx.bank');
  await expect(rows(page)).toHaveText([/fx\.bank\.example\.net.*1 withheld by DNSSEC/]);
  await page.keyboard.press('j');
  await page.keyboard.press('Enter');
  const story = page.getByText('DNSSEC failed, so the answer was withheld. Removed 203.0.113.7.');
  await expect(story).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: 'ledger-reconciler' }).click();
  await expect(page.getByRole('heading', { name: 'Network', level: 2 })).toBeVisible();
  await expect(story).toBeVisible();
});

test('tries a policy on the real supervisor’s answers, from a file', async ({ page, open }) => {
  await open('/events');
  await page.locator('input[type=file]').setInputFiles('e2e/fixtures/events.jsonl');
  await expect(page.locator('[data-connection="file"]')).toBeAttached();
  await navigate(page, '/network?q=cell:dns-drifts');
  await page.getByRole('button', { name: 'Try a policy' }).press('Enter');
  await expect(page.getByRole('button', { name: 'Try a policy', pressed: true })).toBeFocused();
  await page.getByLabel('Cap').fill('two');
  await expect(page.getByText('The cap must be a whole number')).toBeVisible();
  await page.getByLabel('Cap').fill('2');
  await page.getByLabel('Reject on rebind').check();
  await expect(page.getByText('The cell would lose 127.0.1.3.')).toBeVisible();
  await expect(page.getByText('"rejectOnRebind": true')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Use 3' }).click();
  await expect(page.getByText('None of 4 recorded answers would be flagged.')).toBeVisible();
  await page.getByLabel('Allowlist').fill('dns-drifts.example.com:127.1');
  await expect(page.getByText('The supervisor would ignore')).toBeVisible();
  await expect(page.getByText('no allowlist entry')).toBeVisible();
});

test('is live, travels back, and fits long names on a phone', async ({ page, server, open }) => {
  await open('/network');
  await expect(page.getByText('No network activity in the loaded events')).toBeVisible();
  const host = `${'long'.repeat(60)}.example.com`;
  const answers = ['2001:db8:1:2:3:4:5:6', '192.0.2.2'].map((address, at) => ({ at, addresses: [address] }));
  for (const event of runEvents({ cellId: 'c', ending: 'running' })) server.publish(event);
  const [first] = refreshEvents({ cellId: 'c', runId: 'run-local-001' }, host, answers).map(server.publish);
  await expect(row(page, host)).toContainText('192.0.2.2');
  await navigate(page, `/network?at=${first}`);
  await expect(row(page, host)).toContainText('2001:db8');

  await page.setViewportSize({ width: 390, height: 844 });
  for (const address of [`/network?host=${host}`, '/network?tab=policy&cap=1', '/cells/c']) {
    await navigate(page, address);
    await expect(
      page.getByText(address.includes('policy') ? 'Over the cap' : 'Added 192.0.2.2'),
    ).toBeVisible();
    await expectAccessible(page);
  }
});
