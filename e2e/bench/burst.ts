import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Figure } from './figure.ts';
import { median } from './median.ts';
import type { Source } from './source.ts';
import { withTab } from './tab.ts';

const whole = (value: number) => Math.round(value).toLocaleString('en-US');

async function rateOf(source: Source, count: number, receive: (since: number) => Promise<number>) {
  const { result: doneAt, askedAt } = await source.asBurst(count, receive);
  return count / ((doneAt - askedAt) / 1000);
}

/** From the server seeing the stream opened, to the page painting the count of a search over all of it. */
function consoleRate(source: Source, count: number) {
  return withTab(source, (tab) =>
    rateOf(source, count, async () => {
      await tab.open('/events?q=source:*');
      return tab.shown(`[data-matches="${count}"]`);
    }),
  );
}

async function bareRate(source: Source, count: number) {
  const bundle = mkdtempSync(join(tmpdir(), 'bare-'));
  writeFileSync(join(bundle, 'index.html'), '<!doctype html><title>Bare</title>');
  const receive = async ({ page, open }, since: number) => {
    await open('/');
    await page.evaluate(() =>
      fetch('/auth/exchange', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ sess: location.hash.slice('#sess='.length) }),
      }),
    );
    return page.evaluate((from, to) => probes.parseFrames(from, to), since, source.lastSeq());
  };
  try {
    return await withTab(source, (tab) => rateOf(source, count, (since) => receive(tab, since)), {
      CELLCTL_WEBUI_BUNDLE_DIR: bundle,
    });
  } finally {
    rmSync(bundle, { recursive: true });
  }
}

export async function measureBurst(source: Source, count: number, rounds: number): Promise<Figure> {
  const [ours, bare]: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    ours.push(await consoleRate(source, count));
    bare.push(await bareRate(source, count));
  }
  const ratio = median(ours) / median(bare);
  return {
    what: `Burst of ${whole(count)} events, applied and searchable`,
    measured: `${whole(median(ours))}/s, ${ratio.toFixed(1)}× the bare page's ${whole(median(bare))}/s`,
    target: 'at least 5×',
    met: ratio >= 5,
  };
}
