import { readFile } from 'node:fs/promises';
import { expect, type Page } from '@playwright/test';
import { expectAccessible, indicator, navigate, test } from './support/console.ts';

const GOOD = 'name: demo\ncoordinator: boss\nmembers:\n  - id: boss\n  - id: w\n    authorizedBy: boss\n';
const box = (page: Page) => page.getByRole('textbox', { name: 'Manifest' });
const verdict = (page: Page) => page.getByRole('status', { name: 'Verdict' });
const pick = (page: Page, name: string, buffer: Buffer) =>
  page.getByLabel('Choose a file').setInputFiles({ name, mimeType: 'text/yaml', buffer });

test('judges as one types, points at the line, and sends nothing', async ({ page, open }) => {
  await open('/manifest');
  const sent: string[] = [];
  page.context().on('request', (request) => sent.push(request.url() + request.postData()));
  await box(page).fill(GOOD.replace('demo', 'unsent').replace('By: boss', 'By: w'));
  await expect(verdict(page)).toContainText('cycle');
  await expect(page.getByRole('list', { name: 'Members' })).toContainText('cycle');
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Line 6' }).press('Enter');
  await page.keyboard.type('    authorizedBy: boss');
  await expect(verdict(page)).toContainText('passes');
  await expect(page.getByText('cellctl apply -f unsent.yaml')).toBeVisible();
  await expect(page.getByRole('figure', { name: 'In the kubectl shape' })).toContainText('- name: boss');
  await expect(page.getByText('No formation has this name.')).toBeVisible();
  expect([page.url(), ...sent].join()).not.toContain('unsent');
});

test('compares with the live formation, on a phone too', async ({ page, server, open }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  const members = [{ id: 'boss' }, { id: 'x'.repeat(300), authorizedBy: 'boss' }];
  server.createFormation({ name: 'demo', coordinator: 'boss', members });
  await open('/manifest');
  await box(page).fill(GOOD);
  await expect(page.getByRole('figure', { name: 'Difference' })).toContainText('+  - id: w');
  await expect(verdict(page)).toContainText('conflict');
  await expect(page.getByText('cellctl apply -f')).toBeHidden();
  await expectAccessible(page);
});

test('offers no command in the past or with the server down, where the name cannot be checked', async ({
  page,
  server,
  open,
}) => {
  server.createFormation({ name: 'other', coordinator: 'a', members: [{ id: 'a' }] });
  server.createFormation({ name: 'later', coordinator: 'a', members: [{ id: 'a' }] });
  const command = page.getByText('cellctl apply -f');
  await open('/manifest?at=1');
  await box(page).fill(GOOD.replace('demo', 'later'));
  await expect(verdict(page)).toContainText(/the name was not checked.*a past moment/);
  await expect(command).toBeHidden();
  await navigate(page, '/manifest');
  await expect(verdict(page)).toContainText('conflict');
  await box(page).fill(GOOD);
  await expect(command).toBeVisible();
  await server.close();
  await expect(verdict(page)).toContainText(/the name was not checked.*not in step/);
  await expect(command).toBeHidden();
});

test('works signed out, and saves a UTF-16 file as cellctl can read it', async ({ page, launch }) => {
  const proxy = await launch({ args: ['--demo'] });
  await page.goto(`${proxy.origin}/manifest`);
  await pick(page, 'two.yaml', Buffer.from(`\ufeff${GOOD}---\nname: other`, 'utf16le'));
  await expect(page.getByText(/It is UTF-16\. It holds 2 documents/)).toBeVisible();
  await expect(page.getByText('There is no live formation to compare with')).toBeVisible();
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save file' }).click();
  expect(await readFile(await (await saving).path(), 'utf8')).toBe(GOOD.trimEnd());
  await page.getByLabel('Document').selectOption({ index: 1 });
  await expect(verdict(page)).toContainText('bad-request');

  await pick(page, 'old.yaml', Buffer.from('name: café', 'latin1'));
  await expect(page.getByText('old.yaml was not opened. Line 1')).toBeVisible();
  await expect(box(page)).toHaveValue(/name: other/);
});

test('a dropped file is a manifest, not a history', async ({ page, open }) => {
  await open('/manifest');
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'my team.yaml'));
    return transfer;
  }, GOOD);
  await box(page).dispatchEvent('drop', { dataTransfer });
  await expect(page.getByText("cellctl apply -f 'my team.yaml'")).toBeVisible();
  await expect(page.getByText('my team.yaml')).toHaveCount(2);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'live');
});
