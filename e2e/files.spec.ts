import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { expectAccessible, expectMatches, signIn, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';

const file = (name: string, buffer: Buffer) => ({ name, mimeType: 'application/octet-stream', buffer });
const recorded = (name: string) => file(name, readFileSync(fixturePath(`real-fleet/${name}`)));

test('files that are chosen together open as one history', async ({ page, open }) => {
  await open('/events');
  const files = [
    recorded('supervisor.jsonl.gz'),
    file('a.zip', Buffer.from('PK\x03\x04')),
    recorded('stream.jsonl.gz'),
  ];
  await page.locator('input[type=file]').setInputFiles(files);
  await expectMatches(page, 1589);
  await expect(page.getByText('Left out 1,515 repeats where the files overlap')).toBeVisible();
  await expect(page.getByText('a.zip: This is a zip archive')).toBeVisible();
  await expectAccessible(page);
});

test('joined gzip files open whole, and a cut-off key is told as one', async ({ page, open }) => {
  await open('/events');
  const lines = gunzipSync(recorded('stream.jsonl.gz').buffer)
    .toString()
    .split(/(?<=\n)/);
  const halves = [lines.slice(0, 700), lines.slice(700)].map((half) => gzipSync(half.join('')));
  const input = page.locator('input[type=file]');
  await input.setInputFiles(file('joined.gz', Buffer.concat(halves)));
  await expectMatches(page, 1515);
  await expect(page.getByText('left out')).toBeHidden();
  await input.setInputFiles(file('ci.json', Buffer.from('{"ci-2026":"6kpsY-KcUgq-9VB7Ey7F-ZVH"}')));
  await expect(page.getByRole('alert')).toContainText('the key "ci-2026" has 18 bytes, not 32');
});

test('files that are dropped together open as one history', async ({ page, open }) => {
  await open('/events');
  const dataTransfer = await page.evaluateHandle(() => {
    const dropped = new DataTransfer();
    for (const seq of [2, 1])
      dropped.items.add(new File([`{"seq":${seq},"event":{"type":"t"}}`], `${seq}.jsonl`));
    return dropped;
  });
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  await expectMatches(page, 2);
});

test('the preference cookies of the first release still apply', async ({ page, context, server, launch }) => {
  const { link } = await launch({ server: server.url, token: server.token });
  const url = new URL(link).origin;
  await context.addCookies([
    { name: 'cellctl_theme', value: 'dark', url },
    { name: 'cellctl_zone', value: 'utc', url },
  ]);
  await signIn(page, link);
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(page.getByRole('button', { name: 'UTC' })).toHaveAttribute('aria-pressed', 'true');
});
