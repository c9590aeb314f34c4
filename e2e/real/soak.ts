// `npm run soak [-- <rounds>]`: kills the real server and broker under load, and cuts the link between them, with a
// browser watching.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { runEvents } from '../../demo/events.ts';
import { launchOptions } from '../support/browser.ts';
import { startProxy } from '../support/proxy.ts';
import { install } from './install.ts';
import { type Stack, startStack } from './stack.ts';

const ROUNDS = Number(process.argv[2] ?? 50);
const BETWEEN_RUNS_MS = 40;
/** One replays the stream, and one follows it. */
const CONSUMERS_OF_A_START = 2;
const CUT_EVERY = 5;
const CUT_RANGE_EVERY = 30;

function startLoad(stack: Stack) {
  const load = { isPaused: false, isStopped: false };
  const done = (async () => {
    for (let n = 0; !load.isStopped; n++) {
      const events = load.isPaused ? [] : runEvents({ cellId: `soak-${n}`, exitCode: n % 9 === 0 ? 1 : 0 });
      // What the broker does not take is not in the stream, and so is not owed to the page.
      await Promise.allSettled(events.map((event) => stack.publish(event)));
      await sleep(BETWEEN_RUNS_MS);
    }
  })();
  return Object.assign(load, { done });
}

async function streamOf(stack: Stack) {
  const all: { seq: number; event: object }[] = [];
  for await (const frame of stack.frames(await stack.publish({ id: 'last', type: 'note' }))) {
    const { seq, event } = JSON.parse(frame);
    all.push({ seq, event });
  }
  return all;
}

const LOADED = '[data-connection="live"][data-history="loaded"]';

/** Cuts the link under the live socket, or in the middle of the history that another tab is loading. */
async function cutLink(stack: Stack, round: number, page) {
  if (round % CUT_RANGE_EVERY !== 0) {
    stack.link.cutAfter((round * 1700) % 20_000);
    while (stack.link.isCutDue()) await sleep(BETWEEN_RUNS_MS);
    return 0;
  }
  const tab = await page.context().newPage();
  await page.context().route(
    '**/console/events*',
    (route) => {
      stack.link.cutAfter(200_000 + round * 3000);
      return route.continue();
    },
    { times: 1 },
  );
  await tab.goto(page.url());
  await tab.waitForSelector(LOADED, { timeout: 120_000 });
  const gaps = Number(await tab.getAttribute('[data-gaps]', 'data-gaps'));
  await tab.close();
  return gaps;
}

async function soak(stack: Stack, link: string, page) {
  await page.goto(link.replace('/#', '/events#'));
  await page.waitForSelector('[data-connection="live"]');
  const load = startLoad(stack);
  let serversOwn = 0;
  let gapsInNewTabs = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    const killsServer = round % 3 !== 1;
    const killsBroker = round % 3 !== 2;
    await sleep((round * 370) % 1500);
    await Promise.all([killsServer && stack.killServer(), killsBroker && stack.killBroker()]);
    await sleep((round * 230) % 900);
    if (killsBroker) await stack.startBroker();
    if (killsServer) {
      await sleep(300);
      // A starting server waits for the stream to go quiet.
      load.isPaused = true;
      await stack.startServer();
      serversOwn += CONSUMERS_OF_A_START;
      load.isPaused = false;
    }
    // Every other round, the next fault comes before the page has recovered.
    if (round % 2 === 0) await page.waitForSelector('[data-connection="live"]', { timeout: 60_000 });
    if (round % CUT_EVERY === 0) gapsInNewTabs += await cutLink(stack, round, page);
    console.log(
      `round ${round}: killed ${[killsServer && 'server', killsBroker && 'broker'].filter(Boolean).join(' and ')}${round % CUT_EVERY === 0 ? ', and cut their link' : ''}`,
    );
  }
  load.isStopped = true;
  await load.done;
  const perRound = (consumers: number) => (consumers / ROUNDS).toFixed(2);
  console.log(
    `${perRound(await stack.consumers())} consumers a round, of which ${perRound(serversOwn)} are the server's own`,
  );

  const stream = await streamOf(stack);
  const indicator = `[data-connection="live"][data-seq="${stream.at(-1)?.seq}"][data-history="loaded"]`;
  await page.waitForSelector(indicator, { timeout: 60_000 });
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  const loaded = readFileSync(await (await download).path(), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const loadedTexts = new Set(loaded.map((envelope) => JSON.stringify(envelope)));
  return {
    events: stream.length,
    lost: stream.filter((envelope) => !loadedTexts.has(JSON.stringify(envelope))).length,
    repeated: loaded.length - new Set(loaded.map(({ event }) => event.id)).size,
    gaps: Number(await page.getAttribute(indicator, 'data-gaps')),
    'gaps in new tabs': gapsInNewTabs,
    'fresh starts': await page.getByText('The server has a new event stream').count(),
  };
}

const missing = install();
if (missing) {
  console.log(`skipped: ${missing}`);
} else {
  const stack = await startStack({ isRelayed: true });
  const proxy = await startProxy({ server: stack.url, token: stack.token });
  const browser = await chromium.launch(launchOptions());
  try {
    const { events, ...faults } = await soak(stack, proxy.link, await (await browser.newContext()).newPage());
    console.log(
      `${ROUNDS} restarts, ${events} events: ${Object.entries(faults)
        .map(([what, count]) => `${count} ${what}`)
        .join(', ')}`,
    );
    process.exitCode = Object.values(faults).some((count) => count > 0) ? 1 : 0;
  } finally {
    await Promise.all([browser.close(), proxy.stop(), stack.stop()]);
  }
}
