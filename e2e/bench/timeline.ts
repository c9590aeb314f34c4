import type { Browser, Page } from '@playwright/test';
import { runEvents } from '../../demo/events.ts';
import { type SimulatedServer, startServer } from '../../demo/server.ts';
import { signIn } from '../support/console.ts';
import { startProxy } from '../support/proxy.ts';
import type { Figure } from './figure.ts';

const RUNS = 10_000;
/** One lane each, and few enough that every run is on the screen at once. */
const SPECS = 25;
const SLOT_MS = 10_000;
const LIVE_RUNS_A_SECOND = 20;
const SAMPLE_MS = 4000;
const TARGET = 50;

function publishRun(server: SimulatedServer, index: number, at: number): void {
  const run = {
    cellId: `job-${index}`,
    specId: `spec-${index % SPECS}`,
    at,
    durationMs: 1000 + (index % 7) * 900,
  };
  for (const event of runEvents({ ...run, exitCode: index % 19 === 0 ? 1 : 0 })) {
    if (event.type.includes('.lifecycle.')) server.publish(event);
  }
}

/** Zooms and pans on every frame, and counts the frames in which the canvas was drawn anew. */
function framesPerSecond(page: Page): Promise<number> {
  return page.locator('.timeline-plot canvas').evaluate(async (canvas: HTMLCanvasElement, sampleMs) => {
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    const { left, top, width } = canvas.getBoundingClientRect();
    const pointer = { clientX: left + width / 2, clientY: top + 50, cancelable: true };
    let isDrawn = false;
    context.clearRect = (...area) => {
      isDrawn = true;
      CanvasRenderingContext2D.prototype.clearRect.apply(context, area);
    };
    let frames = 0;
    const began = performance.now();
    for (let step = 0; performance.now() - began < sampleMs; step++) {
      const sign = step % 120 < 60 ? -1 : 1;
      canvas.dispatchEvent(new WheelEvent('wheel', { ...pointer, ctrlKey: true, deltaY: 6 * sign }));
      canvas.dispatchEvent(new WheelEvent('wheel', { ...pointer, deltaX: 2 * sign }));
      await new Promise(requestAnimationFrame);
      if (isDrawn) frames++;
      isDrawn = false;
    }
    return (frames * 1000) / (performance.now() - began);
  }, SAMPLE_MS);
}

function figure(what: string, rate: number): Figure {
  return { what, measured: `${rate.toFixed(0)} frames/s`, target: `${TARGET} or more`, met: rate >= TARGET };
}

/** Needs the built console. Takes about a quarter of a minute. */
export async function measureTimeline(browser: Browser): Promise<Figure[]> {
  const server = await startServer();
  const start = Date.now() - (RUNS / SPECS + 1) * SLOT_MS;
  for (let index = 0; index < RUNS; index++) publishRun(server, index, start + (index / SPECS) * SLOT_MS);
  const { CELLCTL_WEBUI_BUNDLE_DIR } = process.env;
  const proxy = await startProxy({
    server: server.url,
    token: server.token,
    env: { CELLCTL_WEBUI_BUNDLE_DIR },
  });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  let feed: NodeJS.Timeout | undefined;
  try {
    await signIn(page, proxy.link, '/timeline?by=spec');
    await page.locator('[data-connection="live"][data-history="loaded"]').waitFor();
    await page.getByText('10,000 runs').waitFor();
    const still = await framesPerSecond(page);
    await page.getByRole('button', { name: 'Fit all runs' }).click();
    let next = RUNS;
    feed = setInterval(() => publishRun(server, next++, Date.now() - SLOT_MS), 1000 / LIVE_RUNS_A_SECOND);
    return [
      figure('Timeline, zooming and panning 10,000 runs', still),
      figure(`The same while ${LIVE_RUNS_A_SECOND} runs arrive each second`, await framesPerSecond(page)),
    ];
  } finally {
    clearInterval(feed);
    await page.close();
    await proxy.stop();
    await server.close();
  }
}
