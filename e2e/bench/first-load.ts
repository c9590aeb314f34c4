import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../support/proxy.ts';
import { withBarePage } from './bare-page.ts';
import type { Figure } from './figure.ts';
import { median } from './median.ts';
import { startSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';

const ASSETS = join(ROOT, 'dist/web/assets');
// The least that any page must do: the same two snapshots, and a screenful of plain rows.
const BARE_ROWS = `await (await fetch('/v1/formations')).json();
for (const { id } of (await (await fetch('/v1/cells')).json()).slice(0, 25)) {
  document.body.append(Object.assign(document.createElement('div'), { className: 'table-entry', textContent: id }));
}`;

const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(0)} kB`;

async function firstRows({ open, page }: Tab): Promise<number> {
  await open('/cells');
  return page.evaluate(() => probes.firstRows);
}

/** The scripts that the page and its worker loaded. */
async function scriptsOf({ page }: Tab) {
  const names = () => [location.href, ...performance.getEntriesByType('resource').map(({ name }) => name)];
  const loaded = (
    await Promise.all([page, ...page.workers()].map((context) => context.evaluate(names)))
  ).flat();
  return readdirSync(ASSETS).filter(
    (file) => file.endsWith('.js') && loaded.some((url) => url.endsWith(file)),
  );
}

export async function measureFirstLoad(): Promise<Figure[]> {
  const source = await startSource(10_000);
  source.fillUntilCells(9950);
  const times: number[] = [];
  const bare: number[] = [];
  let scripts: string[] = [];
  for (let round = 0; round < 5; round++) {
    await withTab(source, async (tab) => {
      times.push(await firstRows(tab));
      scripts = await scriptsOf(tab);
    });
    bare.push(await withBarePage(source, BARE_ROWS, firstRows));
  }
  await source.close();
  const sizeOf = (read: (path: string) => Buffer) =>
    scripts.reduce((sum, file) => sum + read(join(ASSETS, file)).length, 0);
  const gzipped = sizeOf((path) => gzipSync(readFileSync(path), { level: 9 }));
  return [
    {
      what: 'Link opened to first rows, 10,000 cells, empty cache',
      measured: `median ${median(times).toFixed(0)} ms, worst ${Math.max(...times).toFixed(0)} ms; a bare page ${median(bare).toFixed(0)} ms`,
      target: 'under 500 ms',
      met: median(times) < 500,
    },
    {
      what: 'First-load script, page and worker',
      measured: `${kilobytes(gzipped)} with gzip, ${kilobytes(sizeOf((path) => readFileSync(`${path}.br`)))} with Brotli`,
      target: 'at most 150 kB',
      met: gzipped <= 150_000,
    },
  ];
}
