import { setTimeout as sleep } from 'node:timers/promises';
import type { Figure } from './figure.ts';
import { median } from './median.ts';
import type { Tab } from './tab.ts';

/** What to ask of one shape of fleet. Each is asked once, so that none is answered from a cache. */
export interface Questions {
  fields: string[];
  /** The last matches nothing. */
  texts: string[];
  /** The list that jumps in time. */
  list: 'Runs' | 'Cells';
}

export const OF_REAL_FLEET: Questions = {
  fields: [
    'type:destroyed',
    'cell:redacted-release',
    'cell:unit-*',
    'data.exitCode:>0',
    'data.correlation.tenantId:globex',
    'data.durationMs:>100',
    'is:failure',
    'run:run-local-*',
    'type:completed -data.exitCode:0 cell:shard',
  ],
  texts: ['unresolvable', 'globex', 'flaky', 'ci-2026', 'no-such-text'],
  list: 'Runs',
};

export const OF_MANY_CELLS: Questions = {
  fields: [
    'type:destroyed',
    'cell:build-992',
    'cell:test-9*',
    'data.exitCode:>0',
    'data.correlation.tenantId:acme',
    'who:alice',
    'is:failure',
    'run:run-a*',
    'type:completed -data.exitCode:0 cell:lint-*',
  ],
  texts: ['watchdog', 'globex', 'report-9', 'API_KEY', 'no-such-text'],
  list: 'Cells',
};

const JUMPS = [0.5, 0.1, 0.9, 0.3, 0.7, 0.2, 0.8];
const REST_MS = 400;

const search = (q: string) => `/events?q=${encodeURIComponent(q)}`;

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
export async function measureAnswers(tab: Tab, size: string, questions: Questions): Promise<Figure[]> {
  const visit = (list: string) => tab.visit(`/${list.toLowerCase()}`, `[aria-label="${list}"] .table-entry`);
  const path = `/${questions.list.toLowerCase()}`;
  const fields = await timesOf(tab, questions.fields.map(search), true);
  const texts = await timesOf(tab, questions.texts.map(search), true);
  const [last, loaded] = [await tab.attribute('data-seq'), await tab.attribute('data-events')];
  await visit(questions.list);
  const jumps = await timesOf(
    tab,
    JUMPS.map((share) => `${path}?at=${Math.round(last - loaded * share)}`),
    false,
  );
  await visit('Events');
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
      `Jump in time on ${path}, ${size}`,
      jumps.map(({ rows }) => rows),
      100,
    ),
  ];
}

const RUN_TERMS = [
  'job:e2e',
  'state:failed',
  'runner:r3',
  'pipeline:9148',
  'tenant:shop',
  'branch:main exit:127',
];

/** The tab holds the CI fleet, and shows /events. */
export async function measureRunTerms(tab: Tab, size: string): Promise<Figure> {
  const times = await timesOf(tab, RUN_TERMS.map(search), true);
  await tab.visit('/events', '[aria-label="Events"] .table-entry');
  return figureOf(
    `A run's term on Events, to its count, ${size}`,
    times.map(({ count }) => count),
    200,
  );
}
