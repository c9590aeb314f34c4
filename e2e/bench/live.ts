import { setTimeout as sleep } from 'node:timers/promises';
import type { Figure } from './figure.ts';
import type { Source } from './source.ts';
import type { Tab } from './tab.ts';

export async function measureLatency(source: Source, tab: Tab, size: string): Promise<Figure> {
  await tab.page.evaluate(() => probes.recordPaints());
  const sent = await source.flow(100, 15);
  await tab.caughtUp();
  const paints: { seq: number; at: number }[] = await tab.page.evaluate(() => window.paints);
  const delays = [...sent].map(
    ([seq, at]) => (paints.find((paint) => paint.seq >= seq)?.at ?? Infinity) - at,
  );
  delays.sort((a, b) => a - b);
  const [p50, p95] = [0.5, 0.95].map((share) => delays[Math.floor(delays.length * share)]);
  return {
    what: `Server's send to paint at 100 events/s, ${size}`,
    measured: `p95 ${p95.toFixed(0)} ms, median ${p50.toFixed(0)} ms`,
    target: 'p95 under 50 ms',
    met: p95 < 50,
  };
}

async function scrollAndType({ page }: Tab, isDone: () => boolean) {
  for (let turn = 0; !isDone(); turn++) {
    await page.mouse.move(700, 500);
    for (let notch = 0; notch < 20; notch++) {
      await page.mouse.wheel({ deltaY: notch < 10 ? 400 : -400 });
      await sleep(40);
    }
    await page.mouse.move(5, 5);
    await page.keyboard.type(`/${['type:destroyed', 'globex', 'data.exitCode:>0'][turn % 3]}`, { delay: 90 });
    await sleep(500);
    await page.click('[aria-label="Clear the filter"]');
  }
}

export async function measureLoad(source: Source, tab: Tab, size: string, seconds: number): Promise<Figure> {
  await tab.page.evaluate(() => probes.recordLongTasks());
  let isDone = false;
  const flow = source.flow(10_000, seconds).then(() => {
    isDone = true;
  });
  await Promise.all([flow, scrollAndType(tab, () => isDone)]);
  await tab.caughtUp();
  const tasks: number[] = await tab.page.evaluate(() => window.longTasks);
  const first = await tab.page.$eval('.history-bar', ({ textContent }) =>
    Number(/from #(\d+)/.exec(textContent)?.[1]),
  );
  const lost = source.lastSeq() - first + 1 - (await tab.attribute('data-events'));
  return {
    what: `10,000 events/s for ${seconds} s while scrolling and typing, from ${size}`,
    measured: `${tasks.length} tasks over 50 ms${tasks.length > 0 ? ` (longest ${Math.max(...tasks)} ms)` : ''}; ${lost} events lost`,
    target: 'none; none',
    met: tasks.length === 0 && lost === 0,
  };
}
