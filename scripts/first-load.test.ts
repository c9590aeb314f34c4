import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../e2e/support/proxy.ts';

const built = (path: string) => readFileSync(join(ROOT, 'dist/web', path));
const html = String(built('index.html'));
const scripts = [...new Set(html.match(/\/assets\/[\w-]+\.js/g))];

test('the HTML names the entry, the views and the engine, and nothing holds the entry back', () => {
  expect(scripts.map((path) => /assets\/([a-z]+)/.exec(path)[1]).sort()).toEqual([
    'index',
    'mount',
    'worker',
  ]);
  // The engine's worker, and not one of those that it starts.
  expect(String(built(scripts.find((path) => path.includes('worker'))))).toContain('/ws/events');
  expect(html).not.toContain('rel="stylesheet"');
});

test('those scripts are at most 170 kB with gzip', () => {
  expect(scripts.reduce((bytes, path) => bytes + built(`${path}.gz`).length, 0)).toBeLessThanOrEqual(170_000);
});
