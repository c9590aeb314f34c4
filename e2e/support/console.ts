import { test as base, expect, type Page } from '@playwright/test';
import axe from 'axe-core';
import { type FaultyServer, startFaultyServer } from './faulty-server.ts';
import { type ProxyOptions, type RunningProxy, startProxy } from './proxy.ts';

export const indicator = (page: Page) => page.locator('[data-connection]');
export const rows = (page: Page) => page.getByRole('row').filter({ has: page.getByRole('gridcell') });
export const row = (page: Page, text: string | RegExp) => rows(page).filter({ hasText: text });

/** Waits until the page is live and shows everything up to `seq`. */
export async function liveAt(page: Page, seq: number) {
  await expect(page.locator(`[data-connection="live"][data-seq="${seq}"]`)).toBeAttached();
}

export async function expectMatches(page: Page, matches: number) {
  await expect(page.locator('[data-matches]')).toHaveAttribute('data-matches', String(matches));
}

/** Goes to another address without a reload, as a link in the page does. */
export async function navigate(page: Page, address: string) {
  await page.evaluate((next) => history.pushState(null, '', next), address);
}

export async function signIn(page: Page, link: string, address = '/') {
  await page.goto(link.replace('/#', () => `${address}#`));
}

const COLOUR_RULES = ['color-contrast', 'link-in-text-block'];

/** An absolutely placed element is clipped and scrolled only by a frame that is itself positioned, or lies above one. */
function escapedFromFrames(): string[] {
  return [...document.querySelectorAll<HTMLElement>('.shell *')].flatMap((element) => {
    if (
      !element.offsetParent ||
      getComputedStyle(element).position !== 'absolute' ||
      element.matches('.unseen')
    )
      return [];
    let frame = element.parentElement;
    while (frame !== element.offsetParent && getComputedStyle(frame).overflow === 'visible')
      frame = frame.parentElement;
    return frame === element.offsetParent
      ? []
      : `${element.tagName} ${element.className} from ${frame.className}`;
  });
}

/** No axe violation in either theme, nothing wider than the window, and nothing out of its frame. */
export async function expectAccessible(page: Page) {
  // Evaluated, because the page's CSP allows no added script.
  if (await page.evaluate(() => window.axe === undefined)) await page.evaluate(axe.source);
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    // A theme changes only colours, so the other rules need one pass.
    const runOnly = colorScheme === 'dark' ? COLOUR_RULES : undefined;
    const found = await page.evaluate(async (runOnly) => {
      const { violations } = await window.axe.run({ resultTypes: ['violations'], runOnly });
      return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`));
    }, runOnly);
    expect(found, `${colorScheme} ${page.url()}`).toEqual([]);
  }
  const overflowing = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll('.stage, .view-body')]
      .filter((element) => element.scrollWidth > element.clientWidth)
      .map((element) => element.className),
  );
  expect(overflowing, `too wide at ${page.url()}`).toEqual([]);
  expect(await page.evaluate(escapedFromFrames), `out of its frame at ${page.url()}`).toEqual([]);
}

interface Fixtures {
  /** An empty simulated server. */
  server: FaultyServer;
  /** Starts a proxy that ends with the test. */
  launch(options: ProxyOptions): Promise<RunningProxy>;
  /** Signs in to a console on `server`, and waits until it is live with all history. */
  open(address?: string): Promise<RunningProxy>;
  /** The same for the demo fleet, standing still. */
  openDemo(address?: string): Promise<RunningProxy>;
}

export const test = base.extend<Fixtures>({
  async page({ page }, use) {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(String(error)));
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()),
    );
    await use(page);
    expect(errors).toEqual([]);
  },

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async server({}, use) {
    const server = await startFaultyServer();
    await use(server);
    await server.close();
  },

  // biome-ignore lint/correctness/noEmptyPattern: as above
  async launch({}, use) {
    const started: RunningProxy[] = [];
    await use(async (options) => {
      const { CELLCTL_WEBUI_BUNDLE_DIR } = process.env;
      const proxy = await startProxy({ ...options, env: { CELLCTL_WEBUI_BUNDLE_DIR, ...options.env } });
      started.push(proxy);
      return proxy;
    });
    await Promise.all(started.map((proxy) => proxy.stop()));
  },

  async open({ page, server, launch }, use) {
    await use(async (address) => {
      const proxy = await launch({ server: server.url, token: server.token });
      await signIn(page, proxy.link, address);
      await expect(page.locator('[data-connection="live"][data-history="loaded"]')).toBeAttached();
      return proxy;
    });
  },

  async openDemo({ page, launch }, use) {
    await use(async (address) => {
      const proxy = await launch({ args: ['--demo'], env: { CELLCTL_WEBUI_DEMO_RATE: '0' } });
      await signIn(page, proxy.link, address);
      await expect(page.locator('[data-connection="live"][data-history="loaded"]')).toBeAttached();
      return proxy;
    });
  },
});
