import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Figure } from './figure.ts';
import { now } from './source.ts';
import type { Tab } from './tab.ts';

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

async function exportTo(folder: string, tab: Tab): Promise<string> {
  const downloadPath = mkdtempSync(join(folder, 'export-'));
  await tab.page.browserContext().setDownloadBehavior({ policy: 'allow', downloadPath });
  await tab.click('Export');
  for (;;) {
    const name = readdirSync(downloadPath).find((file) => file.endsWith('.jsonl'));
    if (name) return join(downloadPath, name);
    await sleep(100);
  }
}

async function open(path: string, { page, shown }: Tab, outcome: string): Promise<void> {
  await (await page.$('input[type=file]')).uploadFile(path);
  await shown(outcome);
}

async function timed(what: string, { page }: Tab, work: () => Promise<unknown>): Promise<Figure> {
  await page.evaluate(() => probes.recordLongTasks());
  const startedAt = now();
  await work();
  const seconds = (now() - startedAt) / 1000;
  const tasks: number[] = await page.evaluate(() => window.longTasks);
  const longest = tasks.length > 0 ? `${Math.max(...tasks)} ms` : 'under 50 ms';
  return {
    what,
    measured: `${seconds.toFixed(0)} s; the page's longest task ${longest}`,
    target: '',
    met: undefined,
  };
}

/** The tab shows /events with a full window, and is left on the file. */
export async function measureFiles(tab: Tab, size: string): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'webui-bench-'));
  const held = await tab.attribute('data-events');
  let path = '';
  try {
    const exported = await timed(`Export, ${size}`, tab, async () => {
      path = await exportTo(folder, tab);
    });
    const opened = await timed('Opening that file', tab, () =>
      open(path, tab, `[data-connection="file"][data-events="${held}"]`),
    );
    if ((await digestOf(await exportTo(folder, tab))) !== (await digestOf(path))) {
      throw new Error('The export of an opened file differs from that file.');
    }
    appendFileSync(path, '{"specversion":"1.0"}\n'.repeat(held / 100));
    const refused = await timed('Refusing it with 1% more events', tab, () =>
      open(path, tab, '[role=alert]'),
    );
    return [exported, opened, refused];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
