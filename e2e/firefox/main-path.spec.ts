// Playwright drives only its own build of Firefox, so Puppeteer drives the system's.
import { expect } from '@playwright/test';
import puppeteer, { type Page } from 'puppeteer-core';
import { test as base } from '../support/console.ts';
import { fixturePath } from '../support/fixtures.ts';
import { findOnPath } from '../support/machine.ts';
import { run } from '../support/publish-run.ts';

const test = base.extend<{ firefox: Page }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async firefox({}, use, info) {
    const executablePath = findOnPath('firefox') ?? findOnPath('firefox-esr');
    if (!executablePath) throw new Error('Firefox is not on PATH (Debian: firefox-esr).');
    const env = { ...process.env, HOME: info.outputPath() };
    const browser = await puppeteer.launch({ browser: 'firefox', executablePath, env });
    const page = await browser.newPage();
    const errors: unknown[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.setViewport({ width: 1280, height: 800 });
    await use(page);
    await browser.close();
    expect(errors).toEqual([]);
  },
});

const textOf = (page: Page, selector: string) =>
  expect.poll(() => page.$$eval(selector, (all) => all.map((element) => element.textContent).join('\n')));

async function search(page: Page, q: string, matches: number) {
  await page.locator('[role=combobox]').fill(q);
  await page.keyboard.press('Enter');
  await page.waitForSelector(`[data-matches="${matches}"]`);
}

const choose = async (page: Page, name: string) =>
  (await page.waitForSelector('input[type=file]')).uploadFile(fixturePath(name));

test('sign in, follow live runs, and search them', async ({ firefox, server, launch }) => {
  run(server, 'earlier');
  const { link, origin } = await launch({ server: server.url, token: server.token });
  await firefox.goto(link.replace('/#', '/runs#'));
  await firefox.waitForSelector('[data-connection="live"]');
  expect(await firefox.evaluate(() => location.href)).toBe(`${origin}/runs`);
  run(server, 'later', { exitCode: 3 });
  await textOf(firefox, '[role=row]').toMatch(/failed.*later.*exit 3.*\n.*succeeded.*earlier/);
  await search(firefox, 'state:failed', 1);
  await firefox.reload();
  await textOf(firefox, '[role=row]').toContain('later');
  await textOf(firefox, '[role=row]').not.toContain('earlier');
});

test('open the real fleet’s file, and check its signatures', async ({ firefox, server, launch }) => {
  const { link } = await launch({ server: server.url, token: server.token });
  await firefox.goto(link.replace('/#', '/events#'));
  await firefox.waitForSelector('[data-connection="live"]');
  await choose(firefox, 'real-fleet/stream.jsonl.gz');
  await firefox.waitForSelector('[data-connection="file"][data-events="1515"]');
  await choose(firefox, 'real-fleet/keys.json');
  await textOf(firefox, 'body').toContain('362 of 365 signed events verified');
  await firefox.click('nav a[href="/runs"]');
  await firefox.waitForSelector('[data-matches="181"]');
  await search(firefox, 'state:failed', 39);
  await search(firefox, 'signature:verified', 40);
});
