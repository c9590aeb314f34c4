// `npm run test:scale`: what the console costs a real broker, by the broker's own count.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, mergeTests, type Page } from '@playwright/test';
import { realFleet } from '../bench/real-fleet.ts';
import { test as consoleTest, indicator, navigate, rows, signIn } from '../support/console.ts';
import type { Stack } from './stack.ts';
import { test as realTest } from './test.ts';

const test = mergeTests(consoleTest, realTest);
const LONG = { timeout: 300_000 };
const TABS = 10;
const OUTAGES = 10;
const BETWEEN_OUTAGES_MS = 27_000;

const loaded = (page: Page) =>
  expect(page.locator('[data-connection="live"][data-history="loaded"]')).toBeAttached(LONG);

/** How many consumers an action made. They are told apart by name, since older ones expire meanwhile. */
async function costOf(stack: Stack, what: string, action: () => Promise<unknown>) {
  const before = new Set(await stack.consumerNames());
  const made = (await action().then(stack.consumerNames)).filter((name) => !before.has(name)).length;
  console.log(`${what}: ${made} consumers`);
  return made;
}

test('a million events are searched, visited and loaded while cellctl keeps answering', async ({
  page,
  stack,
  launch,
}) => {
  test.setTimeout(1_200_000);
  const eventAt = realFleet();
  await stack.fill(1_000_000, eventAt);
  const { link } = await launch({ server: stack.url, token: stack.token });
  /** Has cellctl ask once the action is under way and once it is over, and takes those two off. */
  const besideCellctl = async (what: string, begin: () => Promise<unknown>, end: () => Promise<unknown>) => {
    const answers = async () => expect((await stack.cellctl('events', '--limit', '5')).code).toBe(0);
    const cost = await costOf(stack, `${what}, and 1 of cellctl's`, () => begin().then(answers).then(end));
    await answers();
    return cost - 1;
  };

  expect(
    await costOf(stack, 'A page load', () => signIn(page, link, '/events').then(() => loaded(page))),
  ).toBeLessThanOrEqual(20);
  expect(await costOf(stack, 'A minute with no events', () => sleep(60_000))).toBeLessThanOrEqual(4);

  await navigate(page, '/events?q=data.exitCode:>0');
  const search = await besideCellctl(
    'Searching all',
    () => page.getByRole('button', { name: 'Search the rest' }).click(),
    () => expect(page.getByText('All of the server’s history was searched')).toBeVisible(LONG),
  );
  expect(search).toBeLessThanOrEqual(30);
  const matches = await page.locator('[data-matches]').getAttribute('data-matches');

  const { time } = JSON.parse(eventAt(300_000));
  const moment = await besideCellctl(
    'An old moment, by time',
    () => navigate(page, `/events?at=${encodeURIComponent(time)}`),
    () => expect(page.getByText(/Known back to #2[78]\d{4}/)).toBeVisible(LONG),
  );
  expect(moment).toBeLessThanOrEqual(30);
  await expect(rows(page).first()).toBeVisible();

  // A reload lets go of the matches and the moment, which count against the window.
  await page.goto(new URL('/events', link).href);
  await loaded(page);
  const all = await besideCellctl(
    'Load all',
    () => page.getByRole('button', { name: 'Load all' }).click(),
    () => expect(indicator(page)).toHaveAttribute('data-events', '1000000', LONG),
  );
  expect(all).toBeLessThanOrEqual(50);
  await expect(indicator(page)).toHaveAttribute('data-gaps', '0');
  await navigate(page, '/events?q=data.exitCode:>0');
  await expect(page.locator('[data-matches]')).toHaveAttribute('data-matches', String(matches));
});

test('ten tabs go through five minutes of outages', async ({ page, stack, launch }) => {
  test.setTimeout(1_200_000);
  await stack.fill(500_000, realFleet());
  const { link, origin } = await launch({ server: stack.url, token: stack.token });
  await signIn(page, link);
  const tabs = [page];
  while (tabs.length < TABS) {
    tabs.push(await page.context().newPage());
    await tabs.at(-1).goto(`${origin}/runs`);
  }
  for (const tab of tabs) await loaded(tab);

  let seq = 0;
  const cost = await costOf(
    stack,
    `${TABS} tabs through ${OUTAGES} outages, with the server's own`,
    async () => {
      for (let outage = 0; outage < OUTAGES; outage++) {
        const next = sleep(BETWEEN_OUTAGES_MS);
        await (outage % 2
          ? stack
              .killBroker()
              .then(() => sleep(3000))
              .then(stack.startBroker)
          : stack.killServer().then(stack.startServer));
        seq = await stack.publish({ id: String(outage), type: 'note' });
        await next;
      }
      for (const tab of tabs)
        await expect(tab.locator(`[data-connection="live"][data-seq="${seq}"]`)).toBeAttached(LONG);
    },
  );
  expect(cost).toBeLessThanOrEqual(200);
});
