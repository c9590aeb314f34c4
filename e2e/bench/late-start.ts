import { createServer, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import type { Browser } from 'puppeteer-core';
import { type Figure, megabytes, ratioFigure, whole } from './figure.ts';
import { median } from './median.ts';
import { CI_FLEET, inTurn } from './real-fleet.ts';
import { now, type Source, withSource } from './source.ts';
import { launchBrowser, type Server, type Tab, withTab } from './tab.ts';

const ROUNDS = 3;
const FEW_CELLS = 100;
const STALLED_AT = 13_400;

/** Times each of two cases in turn, and gives their medians. */
async function inTurns(...cases: (() => Promise<number>)[]): Promise<number[]> {
  const times = cases.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, time] of cases.entries()) times[index].push(await time());
  return times.map(median);
}

function listOf(source: Source, count: number): Buffer {
  const [cell] = source.listedCells();
  const cells = Array.from({ length: count }, (_, n) => {
    const [id, time] = [`gh-${crypto.randomUUID()}`, new Date(Date.now() - 1e10 + n * 5000).toISOString()];
    return JSON.stringify({
      ...cell,
      id,
      spec_id: id,
      state: 'destroyed',
      started_at: time,
      destroyed_at: time,
    });
  });
  return Buffer.from(`[${cells.join()}]`);
}

/** The source with another list of cells. That is written out beforehand, as a real server has cores of its own. */
async function withList<Result>(source: Source, list: Buffer, use: (server: Server) => Promise<Result>) {
  const { hostname, port } = new URL(source.url);
  const front = createServer((asked, reply) => {
    if (asked.url === '/v1/cells') return void reply.setHeader('Content-Type', 'application/json').end(list);
    const passOn = request(source.url + asked.url, { headers: asked.headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    passOn.on('error', () => reply.destroy()).end();
  });
  front.on('upgrade', ({ url, headers }, socket) => {
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    const behind = connect(Number(port), hostname).on('error', () => socket.destroy());
    behind.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    socket
      .on('error', () => behind.destroy())
      .pipe(behind)
      .pipe(socket);
  });
  await new Promise<void>((listening) => front.listen(0, '127.0.0.1', listening));
  try {
    return await use({ ...source, url: `http://127.0.0.1:${(front.address() as AddressInfo).port}` });
  } finally {
    front.close().closeAllConnections();
  }
}

async function behindList(source: Source, count: number, browser: Browser): Promise<Figure[]> {
  const [many, few] = [listOf(source, count), listOf(source, FEW_CELLS)];
  const on = <Result>(list: Buffer, use: (tab: Tab) => Promise<Result>) =>
    withList(source, list, (server) => withTab(server, use, { browser }));
  const firstRows = async ({ open, page }: Tab): Promise<number> => {
    await open('/cells');
    return page.evaluate(() => probes.firstRows);
  };
  const memory = async (tab: Tab): Promise<string> => {
    await tab.open('/cells');
    await tab.caughtUp();
    return megabytes(await tab.memory());
  };
  const [slow, quick] = await inTurns(
    () => on(many, firstRows),
    () => on(few, firstRows),
  );
  const detail = `${whole(slow)} ms against ${whole(quick)} ms; then ${await on(many, memory)} against ${await on(few, memory)}`;
  return [
    ratioFigure(
      `First rows behind ${whole(count)} listed cells, against ${FEW_CELLS}`,
      slow / quick,
      1.5,
      detail,
    ),
  ];
}

async function behindCursor(source: Source, browser: Browser): Promise<Figure> {
  const last = source.lastSeq();
  const newestRow = (cursor: number) => () => {
    source.stallCursorAt(cursor);
    const time = async ({ open, page }: Tab): Promise<number> => {
      const startedAt = now();
      await open('/events');
      return (await page.evaluate((seq) => probes.eventShown(seq), last)) - startedAt;
    };
    return withTab(source, time, { browser });
  };
  const [stalled, fresh] = await inTurns(newestRow(Math.min(STALLED_AT, last >> 4)), newestRow(last));
  const what = `The newest of ${whole(last)} rows behind a stalled cursor, against a fresh one`;
  return ratioFigure(what, stalled / fresh, 2, `${whole(stalled)} ms against ${whole(fresh)} ms`);
}

export async function measureLateStart(events: number, cells: number): Promise<Figure[]> {
  const browser = await launchBrowser();
  const both = async (source: Source) => [
    ...(await behindList(source, cells, browser)),
    await behindCursor(source, browser),
  ];
  return withSource(events, both, inTurn(CI_FLEET.play())).finally(() => browser.close());
}
