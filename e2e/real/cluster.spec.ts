import { readFileSync } from 'node:fs';
import { expect, mergeTests } from '@playwright/test';
import { LongStream } from '../../web/src/engine/testing/long-stream.ts';
import { test as consoleTest, indicator, signIn } from '../support/console.ts';
import { test as realTest } from './test.ts';

const test = mergeTests(consoleTest, realTest);
test.use({ broker: { isCluster: true } });

const BEFORE = 60_000;
const AFTER = 500;
const IN_FLIGHT = 500;

test("nothing is lost when the stream's leader dies while history is read", async ({
  page,
  stack,
  launch,
}) => {
  test.setTimeout(300_000);
  const stream = new LongStream(BEFORE + AFTER);
  const publish = async (from: number, count: number) => {
    const one = (seq: number) => stack.publish(stream.textOf(seq), `cellos.events.tenant-${seq % 3}.v1`);
    await Promise.all(Array.from({ length: count }, (_, n) => one(from + n)));
  };
  await stack.killServer();
  for (let from = 1; from <= BEFORE; from += IN_FLIGHT) await publish(from, IN_FLIGHT);
  await stack.startServer();

  const { link } = await launch({ server: stack.url, token: stack.token });
  const reading = page.context().waitForEvent('response', (reply) => reply.url().includes('/console/events'));
  await signIn(page, link, '/events');
  await reading;
  await stack.killLeader();
  await publish(BEFORE + 1, AFTER);

  const whole = `[data-connection="live"][data-history="loaded"][data-events="${stream.length}"]`;
  await expect(page.locator(whole)).toBeAttached({ timeout: 180_000 });
  await expect(indicator(page)).toHaveAttribute('data-gaps', '0');
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const lines = readFileSync(await (await download).path(), 'utf8')
    .trim()
    .split('\n');
  const misplaced = lines
    .map((line) => JSON.parse(line))
    .filter(({ seq, event }, at) => seq !== at + 1 || event.id !== `id-${seq}`);
  expect([lines.length, misplaced]).toEqual([stream.length, []]);
});
