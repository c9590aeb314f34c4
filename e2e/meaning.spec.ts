import { readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { expectAccessible, expectMatches, navigate, row, rows, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';

async function show(page: Page, fixture: string, address: string) {
  await page.locator('input[type=file]').setInputFiles(fixturePath(fixture));
  await expect(page.locator('[data-connection="file"]')).toBeAttached();
  await navigate(page, address);
}

test('Network shows what the real rules and proxies did, and the overview agrees', async ({ page, open }) => {
  await open('/events');
  await show(page, 'traffic.jsonl', '/network');
  await expect(rows(page)).toHaveText([
    /^api\.example\.com3 denied2 unanswered/,
    /^tracker\.example\.net3 denied/,
    /^resolver\.example\.com1 denied/,
    /^\(not named\)1 denied/,
    /^192\.0\.2\.99rule blocked/,
  ]);
  await row(page, 'api.example.com').click();
  await expect(page.getByText('counted here by inference')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: '1 denied' }).click();
  await expectMatches(page, 1);
  await expect(rows(page)).toContainText('was denied UDP traffic to 192.0.2.10 port 443');

  // The finding in the card's head is a link, and so is the count of its layer.
  for (const index of [0, 1]) {
    await navigate(page, '/network?host=(not named)');
    await page.getByRole('link', { name: '1 denied' }).nth(index).click();
    await expectMatches(page, 1);
  }

  await navigate(page, '/');
  await expect(page.getByText('8 connection attempts got denied')).toBeVisible();
  await expect(page.getByText('1 run went without a DNS proxy')).toBeVisible();
  await expect(page.getByText('1 lookup got no answer from the resolver')).toBeVisible();
});

test('a run shows that it went without its proxies', async ({ page, open }) => {
  await open('/events');
  await show(page, 'faults/proxy-did-not-start.jsonl', '/runs/1');
  await expect(
    page.getByText(/DNS proxy: did not start, and the cell ran without it.*SNI proxy: did not/),
  ).toBeVisible();
  await expectAccessible(page);
});

test('audit rows make a run, on the stream and in a file', async ({ page, server, open }) => {
  const lines = readFileSync(fixturePath('faults/audit-rows.jsonl'), 'utf8').trim().split('\n');
  for (const line of lines) server.publish(JSON.parse(line));
  await open('/runs?q=cell:c');
  await expect(rows(page)).toHaveText([/failed/]);
  await navigate(page, '/events');
  await show(page, 'faults/audit-rows.jsonl', '/events?q=cell:c');
  await expectMatches(page, 3);
  await expect(row(page, 'exited 2 after 5 ms')).toBeVisible();
});

test('gVisor’s clean exit is no proof of a virtual machine', async ({ page, open }) => {
  await open('/events');
  await show(page, 'faults/gvisor.jsonl', '/cells/c');
  await expect(page.getByText('came from a sandbox, such as gVisor')).toBeVisible();
  await expect(page.getByText(/virtual machine|stub backend/)).toHaveCount(0);
});

test('the server’s one name for its API token is not called a human', async ({ page, open }) => {
  await open('/events');
  await show(page, 'faults/shared-token.jsonl', '/authority');
  await expect(page.getByRole('rowheader')).toHaveText(
    'bearer-token-operatorevery caller with the API token',
  );
});

test('a manifest is judged by the server’s version', async ({ page, open }) => {
  await page
    .context()
    .route('**/v1/version', (route) => route.fulfill({ json: { server: { version: '0.6.0-pre' } } }));
  await open('/manifest');
  const members = [{ id: 'a' }, { id: 'b', authorizedBy: 'a', authority: { secretRefs: ['PROD_DB'] } }];
  await page
    .getByRole('textbox', { name: 'Manifest' })
    .fill(JSON.stringify({ name: 'shop', coordinator: 'a', members }));
  await expect(page.getByRole('status', { name: 'Verdict' })).toContainText('authority-not-narrowing');
});
