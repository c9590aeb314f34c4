// `npm run bench [-- <part> …]` prints the table of docs/performance.md.
import { cpus } from 'node:os';
import { chromium } from '@playwright/test';
import { launchOptions } from '../support/browser.ts';
import { measureAnswers } from './answers.ts';
import { measureBurst } from './burst.ts';
import type { Figure } from './figure.ts';
import { measureFiles } from './files.ts';
import { measureFirstLoad } from './first-load.ts';
import { measureLatency, measureLoad } from './live.ts';
import { measureFlatness, measureMemory } from './memory.ts';
import { measureProxy } from './proxy.ts';
import { startSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';
import { measureTimeline } from './timeline.ts';

const CELLS = 100_000;
const MILLION = 1_000_000;

function print(...figures: Figure[]) {
  for (const { what, measured, target, met } of figures) {
    console.log(`| ${what} | ${measured} | ${target} | ${met === undefined ? '' : met ? 'yes' : '**no**'} |`);
  }
}

async function withMillion(use: (source) => Promise<void>) {
  const source = await startSource(CELLS);
  source.fill(MILLION);
  await use(source);
  await source.close();
}

async function load(tab: Tab, events: number) {
  await tab.open('/events');
  await tab.caughtUp();
  if (events < MILLION) return;
  await tab.click('Load all');
  await tab.shown(`[data-events="${MILLION}"]`);
}

const sizeOf = (events: number) => `${events.toLocaleString('en-US')} events`;

const held = (events: number) =>
  withMillion((source) =>
    withTab(source, async (tab) => {
      const size = sizeOf(events);
      await load(tab, events);
      print(...(await measureAnswers(tab, size)));
      print(await measureLatency(source, tab, size));
      print(await measureMemory(source, tab, size));
      print(await measureLoad(source, tab, size));
      if (events === MILLION) print(await measureFlatness(source, tab));
    }),
  );

const PARTS: Record<string, () => Promise<void>> = {
  burst: () =>
    withMillion(async (source) => {
      print(await measureBurst(source, 100_000, 3));
      print(await measureBurst(source, MILLION, 1));
    }),
  recent: () => held(100_000),
  million: () => held(MILLION),
  files: () =>
    withMillion((source) =>
      withTab(source, async (tab) => {
        await load(tab, MILLION);
        print(...(await measureFiles(tab, sizeOf(MILLION))));
      }),
    ),
  'first-load': async () => print(...(await measureFirstLoad())),
  async timeline() {
    const browser = await chromium.launch(launchOptions());
    print(...(await measureTimeline(browser).finally(() => browser.close())));
  },
  proxy: async () => print(...(await measureProxy())),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown)
  throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}\n`);
console.log('| What | Measured | Target | Met |\n|---|---|---|---|');
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) await PARTS[name]();
