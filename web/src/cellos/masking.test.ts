import { expect, test } from 'vitest';
import { masked } from './masking.ts';

test.each([
  ['sent Bearer abcdef0123456789 twice', 'sent Bearer •••••• twice'],
  ['eyJhbGciOi.eyJzdWIiOi.c2lnbmF0dXJl', '••••••'],
  ['postgres://app:hunter2@db/main', 'postgres://app:••••••@db/main'],
  ['/login?token=abc&next=1', '/login?token=••••••&next=1'],
  ['carol@example.com', 'c•••@example.com'],
  ['identity/carol%40example.com', 'identity/c•••%40example.com'],
])('masks %s', (text, shown) => {
  expect(masked(text)).toBe(shown);
});

test.each(['Basic authentication failed', 'app@sha256:1f2e', 'agent-7 for alice'])('leaves %s', (text) => {
  expect(masked(text)).toBe(text);
});
