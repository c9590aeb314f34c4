import { createHash } from 'node:crypto';
import { appendFileSync, createReadStream, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import { LIMITS } from '../../web/src/engine/log/limits.ts';
import { type Figure, ratioFigure, seconds, untargeted, whole } from './figure.ts';
import type { Shape } from './real-fleet.ts';
import { now, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';

const LINES_A_WRITE = 10_000;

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

function writeHistory(path: string, events: number, shape: Shape): void {
  const eventAt = shape.play();
  for (let from = 0; from < events; from += LINES_A_WRITE) {
    const length = Math.min(LINES_A_WRITE, events - from);
    const lines = Array.from({ length }, (_, n) => `{"seq":${from + n + 1},"event":${eventAt(from + n)}}\n`);
    appendFileSync(path, lines.join(''));
  }
}

/** Into a table in memory, as the console does, with DuckDB's own defaults and all cores. */
async function duckDbMs(path: string, events: number): Promise<number> {
  const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await database.connect();
  try {
    const startedAt = now();
    const result = await connection.runAndReadAll('CREATE TABLE events AS FROM read_json($path)', { path });
    const ms = now() - startedAt;
    const [[rows]] = result.getRows();
    if (Number(rows) !== events) throw new Error(`DuckDB read ${rows} of ${events} events.`);
    return ms;
  } finally {
    connection.closeSync();
    database.closeSync();
  }
}

async function timed({ page }: Tab, work: () => Promise<unknown>): Promise<{ ms: number; words: string }> {
  await page.evaluate(() => probes.recordLongTasks());
  const startedAt = now();
  await work();
  const ms = now() - startedAt;
  const tasks: number[] = await page.evaluate(() => window.longTasks);
  const longest = tasks.length > 0 ? `${Math.max(...tasks)} ms` : 'under 50 ms';
  return { ms, words: `${seconds(ms)} (the page's longest task ${longest})` };
}

async function measureIn(folder: string, tab: Tab, events: number, shape: Shape): Promise<Figure[]> {
  const path = join(folder, 'history.jsonl');
  writeHistory(path, events, shape);
  // Read once, so that both readers find it in the system's cache.
  const digest = await digestOf(path);
  await tab.load(0);

  const baseline = await duckDbMs(path, events);
  const opened = await timed(tab, () => open(path, tab, `[data-connection="file"][data-events="${events}"]`));
  let copy = '';
  const exported = await timed(tab, async () => {
    copy = await exportTo(folder, tab);
  });
  if ((await digestOf(copy)) !== digest)
    throw new Error('The export of an opened file differs from that file.');
  const figures = [
    ratioFigure(
      `Opening a file of ${whole(events)} events, against DuckDB's \`read_json\``,
      opened.ms / baseline,
      undefined,
      `${opened.words} against ${seconds(baseline)}`,
    ),
    untargeted('Exporting them', exported.words),
  ];
  if (events < LIMITS.events) return figures;
  appendFileSync(path, '{"specversion":"1.0"}\n'.repeat(events / 100));
  const refused = await timed(tab, () => open(path, tab, '[role=alert]'));
  return [...figures, untargeted('Refusing that file with 1% more events', refused.words)];
}

export async function measureFiles(events: number, shape: Shape): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), 'webui-bench-'));
  try {
    return await withSource(0, (source) => withTab(source, (tab) => measureIn(folder, tab, events, shape)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
