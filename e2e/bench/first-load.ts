import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/proxy.ts';
import { withBarePage } from './bare-page.ts';
import { type Figure, ratioFigure } from './figure.ts';
import { manyCells } from './many-cells.ts';
import { median } from './median.ts';
import { type Source, withSource } from './source.ts';
import { launchBrowser, type Tab, type TabOptions, withTab } from './tab.ts';
import { THIN, THIN_WORDS } from './tunnel.ts';

const ROUNDS = 5;
const BUILT = join(ROOT, 'dist/web/assets');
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

async function compare(fleet: string, source: Source, options: TabOptions): Promise<Figure> {
  const [ours, bare]: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await withTab(source, firstRows, options));
    bare.push(await withBarePage(source, BARE_ROWS, firstRows, options));
  }
  return ratioFigure(
    `Link opened to first rows, against the bare page: ${fleet}, ${options.line ? THIN_WORDS : 'loopback'}`,
    median(ours) / median(bare),
    undefined,
    `${median(ours).toFixed(0)} ms (worst ${Math.max(...ours).toFixed(0)}) against ${median(bare).toFixed(0)} ms`,
  );
}

function weighScripts(): Figure {
  const scripts = readdirSync(BUILT).filter((name) => /^(index|worker)-.*\.js$/.test(name));
  const [gzip, brotli] = ['gz', 'br'].map((suffix) =>
    scripts.reduce((sum, script) => sum + statSync(join(BUILT, `${script}.${suffix}`)).size, 0),
  );
  return {
    what: 'Script that the first rows need, page and worker',
    measured: `${kilobytes(gzip)} with gzip, ${kilobytes(brotli)} with Brotli`,
    target: '',
    met: undefined,
  };
}

export async function measureFirstLoad(): Promise<Figure[]> {
  const browser = await launchBrowser();
  const onBothLines = async (fleet: string, source: Source) => [
    await compare(fleet, source, { browser }),
    await compare(fleet, source, { browser, line: THIN }),
  ];
  try {
    const real = await withSource(100_000, async (source) => {
      // A browser's first page also pays for the browser's own start, so it is not measured.
      await withTab(source, firstRows, { browser });
      return onBothLines('the real fleet', source);
    });
    const many = await withSource(
      0,
      (source) => {
        source.fillUntilCells(9950);
        return onBothLines('10,000 cells', source);
      },
      manyCells(10_000),
    );
    return [weighScripts(), ...real, ...many];
  } finally {
    await browser.close();
  }
}
