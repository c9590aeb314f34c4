import { expect, mergeTests } from '@playwright/test';
import { LongStream } from '../../web/src/engine/testing/long-stream.ts';
import {
  test as consoleTest,
  expectMatches,
  indicator,
  liveAt,
  navigate,
  row,
  signIn,
} from '../support/console.ts';
import { test as realTest } from './test.ts';

const test = mergeTests(consoleTest, realTest);
const LENGTH = 150_000;
const IN_FLIGHT = 1000;

test('history from before the loaded events is visited and searched', async ({ page, stack, launch }) => {
  test.setTimeout(300_000);
  const stream = new LongStream(LENGTH);
  // More than a page of messages that the server never serves, and one host with no clock.
  const textOf = (seq: number) => {
    if (seq > 20_000 && seq <= 21_200) return 'not JSON';
    return stream.textOf(seq).replace(seq % 97 === 0 ? stream.isoOf(seq) : '\0', '1970-01-01T00:00:00Z');
  };
  for (let from = 1; from <= LENGTH; from += IN_FLIGHT) {
    await Promise.all(Array.from({ length: IN_FLIGHT }, (_, n) => stack.publish(textOf(from + n))));
  }
  await stack.purge(4000);

  const { link } = await launch({ server: stack.url, token: stack.token });
  await signIn(page, link, `/cells?q=job-7500&at=${stream.isoOf(30_002)}`);
  await expect(row(page, 'job-7500')).toContainText('running');
  await expect(page.getByText('Known back to #10002')).toBeVisible();
  await expect(page.getByText('the server did not give #20001 to #21200')).toBeVisible();

  await navigate(page, '/events?event=4403');
  await expect(page.getByRole('complementary')).toContainText('job-1100 exited 2');
  await navigate(page, '/runs/40403');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('job-10100 #40401');
  await liveAt(page, LENGTH);
  await expect(indicator(page)).toHaveAttribute('data-history', 'loaded', { timeout: 120_000 });
  await expect(page.getByRole('slider')).toHaveAttribute('aria-valuemin', '4001');

  await navigate(page, '/events?q=data.exitCode:2');
  await page.getByRole('button', { name: 'Search the rest' }).click();
  await expect(page.getByText('All of the server’s history was searched')).toBeVisible({ timeout: 120_000 });
  await expectMatches(page, (LENGTH - 4000 - 1200) / 400);
});
