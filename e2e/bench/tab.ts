import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import puppeteer from 'puppeteer-core';
import { launchOptions } from '../support/browser.ts';
import { startProxy } from '../support/proxy.ts';
import type { Source } from './source.ts';

const PROBES = readFileSync(new URL('probes.js', import.meta.url), 'utf8');

export type Tab = Awaited<ReturnType<typeof openTab>>;

/** A new proxy and browser. Puppeteer, because Playwright cannot stop tracing each WebSocket frame. */
async function openTab(source: Source, env: Record<string, string> = {}) {
  const { executablePath, args = [] } = launchOptions();
  const proxy = await startProxy({ server: source.url, token: source.token, env });
  const browser = await puppeteer.launch({
    executablePath,
    args: process.getuid?.() === 0 ? [...args, '--no-sandbox'] : args,
    networkEnabled: false,
    defaultViewport: { width: 1440, height: 900 },
    protocolTimeout: 900_000,
  });
  const [page] = await browser.pages();
  await page.evaluateOnNewDocument(PROBES);
  // A browser that has only just started is still busy with itself.
  await sleep(2500);
  const shown = (selector: string): Promise<number> =>
    page.evaluate((wanted) => probes.shown(wanted), selector);
  return {
    page,
    proxy,
    shown,
    open: (address: string) => page.goto(proxy.link.replace('/#', `${address}#`)),
    caughtUp: () => shown(`[data-connection="live"][data-seq="${source.lastSeq()}"][data-history="loaded"]`),
    attribute: (name: string) =>
      page.$eval('[data-connection]', (element, key) => Number(element.getAttribute(key)), name),
    click: (text: string) => page.locator(`button::-p-text(${text})`).click(),

    /** The heaps of page and worker after a collection, with their array buffers and DOM. */
    async memory() {
      let bytes = 0;
      for (const session of [await page.createCDPSession(), ...page.workers().map(({ client }) => client)]) {
        for (let pass = 0; pass < 2; pass++) await session.send('HeapProfiler.collectGarbage');
        const { usedSize, backingStorageSize, embedderHeapUsedSize } =
          await session.send('Runtime.getHeapUsage');
        bytes += usedSize + backingStorageSize + embedderHeapUsedSize;
      }
      return bytes;
    },

    async close() {
      await browser.close();
      await proxy.stop();
    },
  };
}

export async function withTab<Result>(source: Source, use: (tab: Tab) => Promise<Result>, env = {}) {
  const tab = await openTab(source, env);
  try {
    return await use(tab);
  } finally {
    await tab.close();
  }
}
