// `npm run screenshots` makes the pictures in docs/images from the CI recording and the demo fleet.
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { launchOptions } from './support/browser.ts';
import { fixturePath } from './support/fixtures.ts';
import { ROOT, startProxy } from './support/proxy.ts';

const OF_CI = [{ name: 'overview', address: '/', colorScheme: 'light', ready: '.chart-scale' }] as const;
const OF_DEMO = [
  {
    name: 'events',
    address: '/events?q=is:failure',
    colorScheme: 'dark',
    ready: '.json',
    click: 'out of memory',
  },
  { name: 'cell', address: '/cells/release', colorScheme: 'light', ready: '[aria-label=Specs]' },
  {
    name: 'run',
    address: '/runs?q=cell:release+state:failed',
    colorScheme: 'dark',
    ready: '.waterfall',
    click: 'exit ',
  },
  { name: 'formation', address: '/formations/search-index', colorScheme: 'light', ready: '.tree' },
  { name: 'timeline', address: '/timeline', colorScheme: 'dark', ready: 'main canvas' },
] as const;

const proxies = await Promise.all([
  startProxy({ args: [fixturePath('ci-fleet/stream.jsonl.gz')] }),
  startProxy({ args: ['--demo'], env: { CELLCTL_WEBUI_DEMO_RATE: '0' } }),
]);
const shots = [OF_CI, OF_DEMO].flatMap((some, index) =>
  some.map((shot) => ({ ...shot, proxy: proxies[index] })),
);
const browser = await chromium.launch(launchOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  for (const { link } of proxies) {
    await page.goto(link);
    await page.waitForSelector('[data-history="loaded"]');
  }
  for (const { name, address, colorScheme, ready, click, proxy } of shots) {
    await page.emulateMedia({ colorScheme });
    await page.goto(proxy.origin + address);
    await page.waitForSelector('[data-history="loaded"]');
    if (click) await page.getByRole('row').getByText(click).first().click();
    await page.waitForSelector(ready);
    // Charts are drawn after the rows.
    await page.waitForSelector('[role=slider] .bars-all:not([d=""])', { state: 'attached' });
    await page.mouse.move(0, 0);
    await page.evaluate(() => document.fonts.ready);
    await page.screenshot({ path: join(ROOT, `docs/images/${name}.png`) });
  }
} finally {
  await Promise.all([browser.close(), ...proxies.map((proxy) => proxy.stop())]);
}
