import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ROOT } from '../support/proxy.ts';
import { withBarePage } from './bare-page.ts';
import { type Figure, ratioFigure } from './figure.ts';
import { manyCells } from './many-cells.ts';
import { median } from './median.ts';
import { type Source, withSource } from './source.ts';
import { launchBrowser, type Tab, type TabOptions, withTab } from './tab.ts';
import { THIN, THIN_WORDS } from './tunnel.ts';

const ROUNDS = 5;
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

/** The scripts that the page and its worker asked for before the first rows. The rest follow unhurried. */
async function scriptsOf({ page }: Tab) {
  const shownAt: number = await page.evaluate(async () => performance.timeOrigin + (await probes.firstRows));
  const names = (before: number) => [
    location.href,
    ...performance
      .getEntriesByType('resource')
      .filter(({ startTime }) => performance.timeOrigin + startTime < before)
      .map(({ name }) => name),
  ];
  const loaded = (
    await Promise.all([page, ...page.workers()].map((context) => context.evaluate(names, shownAt)))
  ).flat();
  return readdirSync(ASSETS).filter(
    (file) => file.endsWith('.js') && loaded.some((url) => url.endsWith(file)),
  );
}

async function compare(fleet: string, source: Source, options: TabOptions): Promise<Figure> {
  const [ours, bare]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await withTab(source, firstRows, options));
    bare.push(await withBarePage(source, BARE_ROWS, firstRows, options));
  }
  return ratioFigure(
    `Link opened to first rows, against the bare page: ${fleet}, ${options.line ? THIN_WORDS : 'loopback'}`,
    median(ours) / median(bare),
    1.8,
    `${median(ours).toFixed(0)} ms (worst ${Math.max(...ours).toFixed(0)}) against ${median(bare).toFixed(0)} ms`,
  );
}

async function weighScripts(tab: Tab): Promise<Figure> {
  await firstRows(tab);
  const scripts = await scriptsOf(tab);
  const sizeOf = (read: (path: string) => Buffer) =>
    scripts.reduce((sum, file) => sum + read(join(ASSETS, file)).length, 0);
  const gzipped = sizeOf((path) => gzipSync(readFileSync(path), { level: 9 }));
  return {
    what: 'First-load script, page and worker',
    measured: `${kilobytes(gzipped)} with gzip, ${kilobytes(sizeOf((path) => readFileSync(`${path}.br`)))} with Brotli`,
    target: 'at most 170 kB',
    met: gzipped <= 170_000,
  };
}

export async function measureFirstLoad(): Promise<Figure[]> {
  const browser = await launchBrowser();
  const onBothLines = async (fleet: string, source: Source) => [
    await compare(fleet, source, { browser }),
    await compare(fleet, source, { browser, line: THIN }),
  ];
  try {
    const real = await withSource(100_000, async (source) => [
      // First, because a browser's first page also pays for the browser's own start.
      await withTab(source, weighScripts, { browser }),
      ...(await onBothLines('the real fleet', source)),
    ]);
    const many = await withSource(
      0,
      (source) => {
        source.fillUntilCells(9950);
        return onBothLines('10,000 cells', source);
      },
      manyCells(10_000),
    );
    return [...real, ...many];
  } finally {
    await browser.close();
  }
}
