import { expect, test } from 'vitest';
import { MASK, masked, maskedClip, maskedValue } from './masking.ts';

test.each([
  ['sent Bearer abcdef0123456789 twice', 'sent Bearer •••••• twice'],
  ['eyJhbGciOi.eyJzdWIiOi.c2lnbmF0dXJl', '••••••'],
  ['postgres://app:hunter2@db/main', 'postgres://app:••••••@db/main'],
  ['/login?token=abc&next=1', '/login?token=••••••&next=1'],
  ['mysql --password hunter2 main', 'mysql --password •••••• main'],
  [`login -api-key 'it'\\''s long' -v`, 'login -api-key •••••• -v'],
  ['deploy --github-token abc', 'deploy --github-token ••••••'],
  ['carol@example.com', 'c•••@example.com'],
  ['identity/carol%40example.com', 'identity/c•••%40example.com'],
])('masks %s', (text, shown) => {
  expect(masked(text)).toBe(shown);
});

test.each([
  'Basic authentication failed',
  'app@sha256:1f2e',
  'agent-7 for alice',
  'the run-token expired',
  'psql --no-password -l',
  'login --password-file /run/pw',
])('leaves %s', (text) => {
  expect(masked(text)).toBe(text);
});

test('a colour code does not disguise a credential', () => {
  expect(masked('got \x1b[1mghp_0123456789abcdef\x1b[0m')).toBe(`got ${MASK}`);
});

test.each([
  ['data.birthdate', '1990-01-02', MASK],
  ['authclaims.phone_number', '+15550100', MASK],
  ['data.event.authclaims.name', 'Carol', MASK],
  ['data.env.DB_PASSWORD', '123456', MASK],
  ['data.headers.x-api-key.0', 'abc', MASK],
  ['data.note', 'ask carol@example.com', 'ask c•••@example.com'],
  ['data.token', 'null', 'null'],
  ['data.secretRef', 'DB_PASSWORD', 'DB_PASSWORD'],
])('the value at %s', (path, value, shown) => {
  expect(maskedValue(path, value)).toBe(shown);
});

test('a credential that the length would cut in half is still masked', () => {
  const text = `${'x'.repeat(80)} ghp_${'aB3'.repeat(12)} and more`;
  expect(masked(text.slice(0, 95))).toContain('ghp_aB3');
  expect(maskedClip(text, 95)).toBe(`${'x'.repeat(80)} ${MASK} and mo…`);
});
