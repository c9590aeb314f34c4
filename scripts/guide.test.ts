import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { launchOptions } from '../e2e/support/browser.ts';
import { isolatedEnv, ROOT } from '../e2e/support/proxy.ts';
import { folderWithPackage } from '../proxy/testing/packed.ts';

test('the example of the Playwright guide passes as it is printed, against the packed package', async () => {
  const [, example] = /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/playwright.md'), 'utf8'));
  const cwd = folderWithPackage({
    'fleet.spec.ts': example,
    'playwright.config.js': `module.exports = ${JSON.stringify({ use: { launchOptions: launchOptions() } })};`,
  });
  // The checkout's Playwright stands in for the reader's own, so that the test needs no registry.
  symlinkSync(join(ROOT, 'node_modules/@playwright'), join(cwd, 'node_modules/@playwright'));
  symlinkSync(join(ROOT, 'node_modules/@playwright/test/cli.js'), join(cwd, 'node_modules/.bin/playwright'));
  const { stdout } = await promisify(execFile)('npx', ['--offline', 'playwright', 'test'], {
    cwd,
    // A history that stands still is the same in every run.
    env: { ...isolatedEnv(cwd), CELLCTL_WEBUI_DEMO_RATE: '0' },
  }).catch((failure) => failure);
  expect(stdout).toMatch(/\b1 passed/);
}, 120_000);
