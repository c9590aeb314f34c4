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

test('under steady load, the page does not stand still as "Live" when the leader dies', async ({
  page,
  stack,
  launch,
}) => {
  await signIn(page, (await launch({ server: stack.url, token: stack.token })).link, '/events');
  const load = setInterval(
    () => stack.publish({ id: crypto.randomUUID(), type: 'note' }).catch(() => {}),
    100,
  );
  const seq = async () => Number(await indicator(page).getAttribute('data-seq'));
  try {
    await expect.poll(seq).toBeGreaterThan(80);
    await page.evaluate(() => {
      let last = { seq: '', at: 0 };
      window.longestLiveAndStill = 0;
      setInterval(() => {
        const { connection, seq } = document.querySelector<HTMLElement>('[data-connection]').dataset;
        if (connection !== 'live' || seq !== last.seq) last = { seq, at: Date.now() };
        window.longestLiveAndStill = Math.max(window.longestLiveAndStill, Date.now() - last.at);
      }, 50);
    });
    await stack.killLeader();
    const later = (await seq()) + 200;
    await expect.poll(seq, { timeout: 90_000 }).toBeGreaterThan(later);
  } finally {
    clearInterval(load);
  }
  const longest = await page.evaluate(() => window.longestLiveAndStill);
  console.log(`Live and still for at most ${longest} ms`);
  // The engine's own bound of 5 s is held on a fake clock. This leaves room for a busy machine.
  expect(longest).toBeLessThan(10_000);
});
