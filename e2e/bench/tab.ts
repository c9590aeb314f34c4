import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import puppeteer, { type Browser } from 'puppeteer-core';
import { LIMITS } from '../../web/src/engine/log/limits.ts';
import { launchOptions } from '../support/browser.ts';
import { startProxy } from '../support/proxy.ts';
import { type Line, openTunnel } from './tunnel.ts';

const PROBES = readFileSync(new URL('probes.js', import.meta.url), 'utf8');

export type Tab = Awaited<ReturnType<typeof openTab>>;

export interface Server {
  url: string;
  token: string;
  lastSeq(): number;
}

export interface TabOptions {
  env?: Record<string, string>;
  /** Puts a tunnel between the browser and the proxy. */
  line?: Line;
  /** Opens a window with an empty cache in this browser, and not a browser of its own. */
  browser?: Browser;
}

/** Puppeteer, because Playwright cannot stop tracing each WebSocket frame. */
export async function launchBrowser(): Promise<Browser> {
  const { executablePath, args = [] } = launchOptions();
  const browser = await puppeteer.launch({
    executablePath,
    args: process.getuid?.() === 0 ? [...args, '--no-sandbox'] : args,
    networkEnabled: false,
    defaultViewport: { width: 1440, height: 900 },
    protocolTimeout: 600_000,
  });
  // A browser that has only just started is still busy with itself.
  await sleep(1500);
  return browser;
}

/** A new proxy, and a tab that has yet to open its link. */
async function openTab(server: Server, { env, line, browser }: TabOptions) {
  const proxy = await startProxy({ server: server.url, token: server.token, env });
  const tunnel = line && (await openTunnel(proxy.port, line));
  const origin = tunnel?.origin ?? proxy.origin;
  const window = await (browser ? browser.createBrowserContext() : launchBrowser());
  const page = (await window.pages())[0] ?? (await window.newPage());
  await page.evaluateOnNewDocument(PROBES);
  const session = await page.createCDPSession();
  // A new window and a new proxy are still busy with themselves.
  await sleep(1000);

  const shown = (selector: string): Promise<number> =>
    page
      .evaluate((wanted) => probes.shown(wanted), selector)
      .catch((cause) => Promise.reject(new Error(`The page never showed ${selector}.`, { cause })));
  const click = (text: string) => page.locator(`button::-p-text(${text})`).click();
  const caughtUp = () =>
    shown(`[data-connection="live"][data-seq="${server.lastSeq()}"][data-history="loaded"]`);
  const open = (address: string) => page.goto(origin + address + new URL(proxy.link).hash);
  return {
    page,
    origin,
    tunnel,
    shown,
    click,
    caughtUp,
    open,
    attribute: (name: string) =>
      page.$eval('[data-connection]', (element, key) => Number(element.getAttribute(key)), name),

    /** Changes the address as a link in the page does, and waits for `ready`. */
    async visit(address: string, ready: string) {
      await page.evaluate((to) => history.pushState(null, '', to), address);
      await shown(ready);
    },

    /** Opens /events, and gives the time at which it had `events`, pressing Load all if need be. */
    async load(events: number): Promise<number> {
      await open('/events');
      const recentAt = await caughtUp();
      if (events <= LIMITS.recentEvents) return recentAt;
      await click('Load all');
      return shown(`[data-events="${events}"]`);
    },

    /** The processor time that page and worker have used, in milliseconds. */
    async processorMs() {
      await session.send('Performance.enable');
      const { metrics } = await session.send('Performance.getMetrics');
      return Number(metrics.find(({ name }) => name === 'ProcessTime')?.value) * 1000;
    },

    /** The heaps of page and worker after a collection, with their array buffers and DOM. */
    async memory() {
      // The workers that pack events end by themselves, and cannot be asked as they do.
      while (page.workers().some((worker) => worker.url().includes('packer'))) await sleep(200);
      let bytes = 0;
      for (const target of [session, ...page.workers().map(({ client }) => client)]) {
        for (let pass = 0; pass < 2; pass++) await target.send('HeapProfiler.collectGarbage');
        const { usedSize, backingStorageSize, embedderHeapUsedSize } =
          await target.send('Runtime.getHeapUsage');
        bytes += usedSize + backingStorageSize + embedderHeapUsedSize;
      }
      return bytes;
    },

    /** What the machine sees: the proportional set size of all the browser's processes. It needs Linux. */
    async processMemory() {
      const browserSession = await page.browser().target().createCDPSession();
      const { processInfo } = await browserSession.send('SystemInfo.getProcessInfo');
      const kilobytesOf = ({ id }: { id: number }): number =>
        Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, 'utf8'))?.[1]);
      return processInfo.reduce((sum, one) => sum + 1024 * kilobytesOf(one), 0);
    },

    async close() {
      await window.close();
      tunnel?.close();
      await proxy.stop();
    },
  };
}

export async function withTab<Result>(
  server: Server,
  use: (tab: Tab) => Promise<Result>,
  options: TabOptions = {},
): Promise<Result> {
  const tab = await openTab(server, options);
  try {
    return await use(tab);
  } finally {
    await tab.close();
  }
}
