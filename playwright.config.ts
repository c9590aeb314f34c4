import { defineConfig } from '@playwright/test';
import type { BrokerOptions } from './e2e/real/broker.ts';
import { launchOptions } from './e2e/support/browser.ts';

export default defineConfig<{ broker: BrokerOptions }>({
  // Playwright empties this folder, so runs at the same time each need their own.
  outputDir: process.env.CELLCTL_WEBUI_TEST_OUTPUT || 'test-results',
  forbidOnly: Boolean(process.env.CI),
  retries: 0,
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: launchOptions(), screenshot: 'only-on-failure' },
  projects: [
    { name: 'demo', testDir: 'e2e', testMatch: /[/\\]e2e[/\\][^/\\]+\.spec\.ts$/ },
    { name: 'firefox', testDir: 'e2e/firefox' },
    { name: 'real', testDir: 'e2e/real', testMatch: '*.spec.ts', testIgnore: 'scale.spec.ts' },
    {
      name: 'old-broker',
      testDir: 'e2e/real',
      testMatch: '{contract,console}.spec.ts',
      use: { broker: { age: 'old' } },
    },
    { name: 'scale', testDir: 'e2e/real', testMatch: 'scale.spec.ts' },
  ],
});
