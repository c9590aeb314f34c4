import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, whole } from './figure.ts';
import { median } from './median.ts';
import type { Tab } from './tab.ts';

const TARGET_MS = 300;
const REST_MS = 1000;
const SORTS = ['-started', 'failed', '-duration', 'machine', 'branch', '-pipeline', 'state'];

/** From a change of address to the paint of its rows. */
async function timeOf({ page }: Tab, address: string): Promise<number> {
  await sleep(REST_MS);
  return page.evaluate((to) => probes.goToNewRows(to, '[aria-label="Pipelines"] .table-entry'), address);
}

/** The tab shows /events, and has not yet shown Pipelines. */
export async function measurePipelines(tab: Tab, events: number): Promise<Figure[]> {
  await tab.shown('nav a[href="/pipelines"]');
  // The load's last answers, such as the sidebar's count, must not be put down to Pipelines.
  await tab.memory();
  const opening = await timeOf(tab, '/pipelines');
  const sorts: number[] = [];
  for (const sort of SORTS) sorts.push(await timeOf(tab, `/pipelines?sort=${sort}`));
  const matches = await tab.page.$eval('[data-matches]', ({ dataset }) => Number(dataset.matches));
  const size = `${whole(matches)} pipelines in ${whole(events)} events`;
  const worst = Math.max(...sorts);
  const target = `${TARGET_MS} ms`;
  return [
    {
      what: `Opening Pipelines, ${size}`,
      measured: `${whole(opening)} ms`,
      target,
      met: opening <= TARGET_MS,
    },
    {
      what: `Sorting Pipelines, ${size}`,
      measured: `median ${whole(median(sorts))} ms, worst ${whole(worst)} ms`,
      target,
      met: worst <= TARGET_MS,
    },
  ];
}
