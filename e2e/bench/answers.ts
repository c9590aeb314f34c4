import { setTimeout as sleep } from 'node:timers/promises';
import type { Figure } from './figure.ts';
import { median } from './median.ts';
import type { Tab } from './tab.ts';

// Each is asked once, so that none is answered from a cache.
const FIELD_QUERIES = [
  'type:destroyed',
  'cell:build-99992',
  'cell:test-9*',
  'data.exitCode:>0',
  'data.correlation.tenantId:acme',
  'who:alice',
  'is:failure',
  'run:run-a*',
  'type:completed -data.exitCode:0 cell:lint-*',
];
const FREE_TEXT = ['watchdog', 'globex', 'report-9', 'API_KEY', 'no-such-text'];
const JUMPS = [0.5, 0.1, 0.9, 0.3, 0.7, 0.2, 0.8];
const REST_MS = 400;

async function timesOf({ page }: Tab, addresses: string[], hasCount: boolean) {
  const times: { rows: number; count: number }[] = [];
  for (const address of addresses) {
    await sleep(REST_MS);
    times.push(await page.evaluate((to, counts) => probes.go(to, counts), address, hasCount));
  }
  return times;
}

function figureOf(what: string, times: number[], target: number): Figure {
  const worst = Math.max(...times);
  return {
    what,
    measured: `median ${median(times).toFixed(0)} ms, worst ${worst.toFixed(0)} ms`,
    target: `${target} ms`,
    met: worst <= target,
  };
}

/** From a change of address to the paint that answers it. The tab shows /events, and is left there. */
export async function measureAnswers(tab: Tab, size: string): Promise<Figure[]> {
  const search = (q: string) => `/events?q=${encodeURIComponent(q)}`;
  const visit = async (path: string) => {
    await tab.page.evaluate((to) => history.pushState(null, '', to), path);
    await tab.shown(`[aria-label="${path === '/cells' ? 'Cells' : 'Events'}"] .table-entry`);
  };
  const fields = await timesOf(tab, FIELD_QUERIES.map(search), true);
  const texts = await timesOf(tab, FREE_TEXT.map(search), true);
  const [last, held] = [await tab.attribute('data-seq'), await tab.attribute('data-events')];
  await visit('/cells');
  const jumps = await timesOf(
    tab,
    JUMPS.map((share) => `/cells?at=${Math.round(last - held * share)}`),
    false,
  );
  await visit('/events');
  return [
    figureOf(
      `Field query, to its count, ${size}`,
      fields.map(({ count }) => count),
      100,
    ),
    // The last text has no rows to show.
    figureOf(
      `Free text, to its first rows, ${size}`,
      texts.slice(0, -1).map(({ rows }) => rows),
      100,
    ),
    figureOf(
      `Free text, to its count, ${size}`,
      texts.map(({ count }) => count),
      1000,
    ),
    figureOf(
      `Jump in time on the cell list, ${size}`,
      jumps.map(({ rows }) => rows),
      100,
    ),
  ];
}
