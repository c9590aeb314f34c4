import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, type Page } from '@playwright/test';
import {
  expectAccessible,
  expectMatches,
  indicator,
  navigate,
  rows,
  signIn,
  test,
} from './support/console.ts';
import { fixturePath, recordedEvents } from './support/fixtures.ts';

const KEYS = fixturePath('real-fleet/keys.json');
const FLEET = fixturePath('real-fleet/stream.jsonl.gz');

const choose = (page: Page, name: string, content: string) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });

test('a run is proved, saved, read with no script, and checked again', async ({
  page,
  launch,
  browser,
}, info) => {
  await signIn(page, (await launch({ args: ['--keys', KEYS, FLEET] })).link, '/runs?q=signature:verified');
  await expectMatches(page, 40);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await navigate(page, '/runs/15');
  await expect(page.getByText('Verified: all 9 events, with the key ci-2026.')).toBeVisible();
  await expectAccessible(page);
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save report' }).click();
  const path = info.outputPath('report.html');
  await (await saving).saveAs(path);

  const reader = await browser.newPage({ javaScriptEnabled: false, offline: true });
  await reader.goto(pathToFileURL(path).href);
  await expect(reader.getByRole('heading', { level: 1 })).toHaveText('CellOS report: Run release #15');
  await expect(reader.locator('pre')).toHaveCount(9);
  await reader.close();

  await signIn(page, (await launch({ args: [path] })).link, '/events?q=signature:unchecked');
  await expectMatches(page, 9);
  await expect(page.getByText('No signature is checked until')).toBeVisible();
  await choose(page, 'keys.json', readFileSync(KEYS, 'utf8'));
  await expect(page.getByText('With your keys, 9 of 9 signed events verified.')).toBeVisible();
  await expectMatches(page, 0);

  const banner = page.locator('.notice', { hasText: 'A report.' });
  await expect(banner).toHaveAttribute('data-tone', 'accent');
  await choose(
    page,
    'edited.html',
    readFileSync(path, 'utf8').replace('&quot;exitCode&quot;:0', '&quot;exitCode&quot;:9'),
  );
  await expect(banner).toContainText('8 of 9 signed events verified');
  await expect(banner).toHaveAttribute('data-tone', 'bad');
});

test('a report in which a run was replaced by unsigned events warns, and marks that run', async ({
  page,
  launch,
}) => {
  await signIn(page, (await launch({ args: ['--keys', KEYS, FLEET] })).link, '/runs?q=signature:verified');
  await expectMatches(page, 40);
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save report' }).click();
  const report = readFileSync(await (await saving).path(), 'utf8');
  const withUnsigned = (events: number): string => {
    let left = events;
    return report.replace(
      /(?<=<pre data-seq="\d+">).*?&quot;event&quot;:(.*),&quot;signature&quot;:.*(?=<\/pre>)/g,
      (envelope, event) => (left-- > 0 ? event : envelope),
    );
  };
  const banner = page.locator('.notice', { hasText: 'A report.' });

  await navigate(page, '/events');
  await choose(page, 'replaced.html', withUnsigned(9));
  await expect(banner).toContainText('9 of its 356 events are unsigned');
  await expect(banner).toContainText('347 of 347 signed events verified');
  await expect(banner).toHaveAttribute('data-tone', 'warn');
  await navigate(page, '/runs?q=is:unsigned');
  await expectMatches(page, 1);
  await expect(rows(page).first().getByText('unsigned')).toBeInViewport();

  await navigate(page, '/events');
  await choose(page, 'mixed.html', withUnsigned(1));
  await expect(banner).toContainText('1 of its 356 events is unsigned');
  await navigate(page, '/runs?q=is:mixed');
  await expect(rows(page).first()).toContainText('suspect event');

  await navigate(page, '/events');
  await choose(page, 'stripped.html', withUnsigned(356));
  await expect(banner).toHaveAttribute('data-tone', 'warn');
  await banner.getByRole('link', { name: '356 of its 356 events are unsigned' }).click();
  await expectMatches(page, 356);
});

test('files open through a tunnel, at the moment that the address names', async ({ page, launch }) => {
  const { socketPath, link } = await launch({ args: ['--bind', 'unix', fixturePath('events.jsonl')] });
  const tunnel = createServer((near) => pipeline(near, connect(socketPath), near, () => {}));
  await once(tunnel.listen(0, '127.0.0.1'), 'listening');
  try {
    await page.goto(`http://127.0.0.1:${tunnel.address().port}/events?at=20${new URL(link).hash}`);
    await expectMatches(page, 20);
    await expect(indicator(page)).toHaveAttribute('data-events', String(recordedEvents().length));
  } finally {
    tunnel.close();
  }
});

test('live events are checked as they come, and a forged one is a finding', async ({
  page,
  server,
  launch,
}) => {
  const [first, second] = gunzipSync(readFileSync(FLEET))
    .toString()
    .split('\n')
    .filter((line) => line.includes('signed_envelope'))
    .map((line) => line.slice(line.indexOf('"event":') + 8, -1));
  const proxy = await launch({ server: server.url, token: server.token, args: ['--keys', KEYS] });
  await signIn(page, proxy.link, '/events');
  server.publish(first);
  await expect(rows(page).first()).toContainText('verified');
  server.publish(second.replace('"refresh"', '"edited"'));
  await expect(rows(page).first()).toContainText('signature mismatch');
  await navigate(page, '/');
  await page.getByRole('link', { name: '1 event failed the signature check' }).click();
  await expectMatches(page, 1);
  await navigate(page, '/runs/2');
  await expect(page.getByText('may come from a forged event')).toBeVisible();
});

test('a spec file finds its runs, and a report asks before it shows a credential', async ({
  page,
  launch,
}, info) => {
  const spec = '{"apiVersion":"cellos.io/v1","kind":"ExecutionCell","spec":{"id":"lint"}}\n';
  const lines = gunzipSync(readFileSync(FLEET)).toString();
  const history = lines
    .replace(/(?<="specHash":")56ed6013\w+/, createHash('sha256').update(spec).digest('hex'))
    .replaceAll('"program":"/bin/sh"', '"program":"login?token=hunter2"');
  writeFileSync(info.outputPath('history.jsonl'), history);
  await signIn(page, (await launch({ args: [info.outputPath('history.jsonl')] })).link, '/events');
  await expectMatches(page, 1515);
  await choose(page, 'keys.json', '{"k":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"}');
  await expect(page.getByRole('alert')).toContainText('small order');
  await choose(page, 'spec.json', spec);
  await expect(page).toHaveURL(/\/runs\?q=hash/);
  await expectMatches(page, 1);

  await navigate(page, '/runs/15');
  await page.getByRole('button', { name: 'Save report' }).click();
  await expect(page.getByRole('dialog')).toContainText('data.program');
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Save anyway' }).click();
  expect(readFileSync(await (await saving).path(), 'utf8')).toContain('hunter2');
});

test('with no helper workers to be had, a file opens, and its signatures are checked', async ({
  page,
  launch,
}) => {
  await page.context().route('**/assets/packer-worker-*.js', (route) => route.abort());
  await signIn(page, (await launch({ args: ['--keys', KEYS, FLEET] })).link, '/events');
  await expectMatches(page, 1515);
  await navigate(page, '/events?q=signature:verified');
  await expectMatches(page, 362);
});
