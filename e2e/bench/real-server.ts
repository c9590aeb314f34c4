import { whatIsMissing } from '../real/programs.ts';
import { type Stack, startStack } from '../real/stack.ts';
import { type Figure, ratioFigure, seconds, skipped, whole } from './figure.ts';
import type { Shape } from './real-fleet.ts';
import { now } from './source.ts';
import { type Server, type Tab, withTab } from './tab.ts';

const PROGRESS_STEP = 1000;

/** How many events had come by when. */
type Progress = { events: number; at: number }[];

async function fill(stack: Stack, events: number, shape: Shape): Promise<void> {
  await stack.fill(events, shape.play());
  const { cursor } = await stack.get<{ cursor: number }>('/v1/formations');
  if (cursor !== events) throw new Error(`The server's snapshots stopped at #${cursor} of ${events}.`);
}

/** From one socket, straight from the server, parsing nothing. */
async function download(stack: Stack, events: number): Promise<Progress> {
  const progress = [{ events: 0, at: now() }];
  let count = 0;
  for await (const _ of stack.frames(events)) {
    if (++count % PROGRESS_STEP === 0 || count === events) progress.push({ events: count, at: now() });
  }
  return progress;
}

async function load(tab: Tab, events: number): Promise<Progress> {
  await tab.page.evaluateOnNewDocument(() => probes.recordProgress());
  const start = { events: 0, at: now() };
  await tab.load(events);
  return [start, ...(await tab.page.evaluate(() => window.progress))];
}

async function search({ open, click, page }: Tab): Promise<number> {
  const startedAt = now();
  await open('/events?q=data.exitCode:127');
  await page.locator('button::-p-text(Search the rest)').setTimeout(0).wait();
  await click('Search the rest');
  await page.waitForFunction(() => document.body.textContent.includes('history was searched'), {
    polling: 250,
    timeout: 0,
  });
  return now() - startedAt;
}

/** The time from one number of events to another. The page shows its count in steps, so it is interpolated. */
function timeBetween(progress: Progress, from: number, to: number): number {
  const timeAt = (events: number): number => {
    const index = Math.max(
      1,
      progress.findIndex((step) => step.events >= events),
    );
    const [before, after] = [progress[index - 1], progress[index]];
    return before.at + ((after.at - before.at) * (events - before.events)) / (after.events - before.events);
  };
  return timeAt(to) - timeAt(from);
}

/** Fills a real server, and times the bare download that `measure` compares with. */
async function onRealServer(
  what: string,
  events: number,
  shape: Shape,
  measure: (server: Server, bare: Progress) => Promise<Figure[]>,
): Promise<Figure[]> {
  const missing = whatIsMissing();
  if (missing) return [skipped(what, `${missing}. \`npm run test:real\` installs them`)];
  const stack = await startStack();
  try {
    await fill(stack, events, shape);
    return await measure({ ...stack, lastSeq: () => events }, await download(stack, events));
  } finally {
    await stack.stop();
  }
}

export function measureRealLoad(events: number, shape: Shape): Promise<Figure[]> {
  const what = `Loading ${whole(events)} events from the real server, against only downloading them`;
  return onRealServer(what, events, shape, async (server, bare) => {
    const ours = await withTab(server, (tab) => load(tab, events));
    const [oursMs, bareMs] = [ours, bare].map((progress) => timeBetween(progress, 0, events));
    // The first tenth shares its time with the page's start and the press of Load all, and would flatter the last.
    const skip = events * 0.11;
    const fifth = events / 5;
    const [first, last, bareFirst, bareLast] = [ours, bare].flatMap((progress) => [
      timeBetween(progress, skip, skip + fifth),
      timeBetween(progress, events - fifth, events),
    ]);
    return [
      ratioFigure(what, oursMs / bareMs, 1.4, `${seconds(oursMs)} against ${seconds(bareMs)}`),
      ratioFigure(
        `The last ${whole(fifth)} of those, against the first`,
        last / first,
        1.1,
        `${seconds(last)} against ${seconds(first)}; only downloading, ${(bareLast / bareFirst).toFixed(2)}×`,
      ),
    ];
  });
}

export function measureRealSearch(events: number, shape: Shape): Promise<Figure[]> {
  const what = `Searching ${whole(events)} events on the real server, against only downloading them`;
  return onRealServer(what, events, shape, async (server, bare) => {
    const [oursMs, bareMs] = [await withTab(server, search), timeBetween(bare, 0, events)];
    return [ratioFigure(what, oursMs / bareMs, 1.2, `${seconds(oursMs)} against ${seconds(bareMs)}`)];
  });
}
