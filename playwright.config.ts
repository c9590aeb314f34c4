import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';
import type { BrokerOptions } from './e2e/real/broker.ts';
import { launchOptions } from './e2e/support/browser.ts';

const MOST_WORKERS = 8;
/** The real programs' tests go one at a time, since their timing is not the console's to control. */
const REAL = { testDir: 'e2e/real', workers: 1 };

export default defineConfig<{ broker: BrokerOptions }>({
  // Playwright empties this folder, so runs at the same time each need their own.
  outputDir: process.env.CELLCTL_WEBUI_TEST_OUTPUT || 'test-results',
  forbidOnly: Boolean(process.env.CI),
  retries: 0,
  workers: Math.min(MOST_WORKERS, availableParallelism()),
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: launchOptions(), screenshot: 'only-on-failure' },
  projects: [
    { name: 'demo', fullyParallel: true, testDir: 'e2e', testMatch: /[/\\]e2e[/\\][^/\\]+\.spec\.ts$/ },
    { name: 'firefox', testDir: 'e2e/firefox', workers: 1 },
    { name: 'real', ...REAL, testMatch: '*.spec.ts', testIgnore: 'scale.spec.ts' },
    {
      name: 'old-broker',
      ...REAL,
      testMatch: '{contract,console}.spec.ts',
      use: { broker: { age: 'old' } },
    },
    { name: 'scale', ...REAL, testMatch: 'scale.spec.ts' },
  ],
});
