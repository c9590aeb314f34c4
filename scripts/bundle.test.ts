import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../e2e/support/proxy.ts';

const ASSETS = join(ROOT, 'dist/web/assets');

test('the page and each worker are one script, so an outage cannot withhold a part of them', () => {
  const scripts = readdirSync(ASSETS).filter((name) => name.endsWith('.js'));
  expect(scripts.filter((name) => !name.includes('worker-'))).toEqual([expect.stringMatching(/^index-/)]);
  for (const name of scripts) expect(readFileSync(join(ASSETS, name), 'utf8')).not.toMatch(/\bimport\(/);
});
