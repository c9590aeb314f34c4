import { type Figure, megabytes, untargeted } from './figure.ts';
import type { Source } from './source.ts';
import type { Tab } from './tab.ts';

const MILLION = 1_000_000;
const STEP = 20_000;

export async function measureMemory(source: Source, tab: Tab, size: string): Promise<Figure> {
  const loaded = await tab.processMemory();
  const heaps = await tab.memory();
  const wire = source.wireBytes(await tab.attribute('data-events'));
  return untargeted(
    `Memory, ${size}, which are ${megabytes(wire)} on the wire`,
    `the browser's processes ${megabytes(loaded)}, and after a collection ${megabytes(await tab.processMemory())}; heaps ${megabytes(heaps)}`,
  );
}

async function streamUpTo(source: Source, tab: Tab, seq: number) {
  while (source.lastSeq() < seq) {
    source.fill(Math.min(STEP, seq - source.lastSeq()));
    // Polled, since a hidden page paints nothing.
    await tab.page.waitForSelector(`[data-seq="${source.lastSeq()}"]`, { timeout: 120_000 });
    source.trim(source.lastSeq() - STEP);
  }
}

async function hide({ page }: Tab) {
  await (await page.browser().newPage()).bringToFront();
  await page.waitForFunction(() => document.hidden, { polling: 100 });
}

/** The third million comes in thirds: following, paused, and paused in a hidden tab. */
export async function measureFlatness(source: Source, tab: Tab): Promise<Figure> {
  await streamUpTo(source, tab, 2 * MILLION);
  const start = await tab.memory();
  const later: number[] = [];
  for (const change of [() => {}, () => tab.click('Pause'), () => hide(tab)]) {
    await change();
    await streamUpTo(source, tab, 2 * MILLION + Math.round(((later.length + 1) * MILLION) / 3));
    later.push(await tab.memory());
  }
  return {
    what: 'Memory at 2 million events, then to 3 million following, paused and hidden',
    measured: [start, ...later].map(megabytes).join(', '),
    target: 'flat (within 5%)',
    met: Math.max(...later) <= 1.05 * start,
  };
}
