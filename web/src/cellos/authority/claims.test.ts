import { expect, test } from 'vitest';
import { readEvent } from '../event.ts';
import { contextLines } from './claim-words.ts';
import { authContextOf, violationsOf } from './claims.ts';

const scopes = (length: number) => Array.from({ length }, (_, at) => `s${at}`);

test.each([
  [{ dlg_depth: 5 }, /depth 5/],
  [{ scopes: scopes(257) }, /257 scopes/],
  [{ scope: scopes(257).join('  ') }, /257 scopes/],
  [{ account_type: 'robot' }, /Unknown account type/],
  [{ exp: 100 }, /after it expired/],
  [{ iat: 50, nbf: 160 }, /1 min before/],
  [{ sub: '' }, /subject is empty/],
])('forbids case %#', (claims, words) => {
  expect(violationsOf(claims, 100_000)).toEqual([expect.stringMatching(words)]);
});

test.each([
  { dlg_depth: 4, scopes: scopes(256), account_type: 'ai_agent', iat: 100, exp: 101 },
  { account_type: null, exp: 'soon' },
  { account_type: '[redacted]' },
])('allows case %#', (claims) => {
  expect(violationsOf(claims, 100_000)).toEqual([]);
});

test('claims that are not a JSON object are unreadable', () => {
  expect(authContextOf(readEvent({ authclaims: '[1]' }))?.isUnreadable).toBe(true);
});

function shown(authclaims: string, field: 'text' | 'hidden') {
  const lines = contextLines(
    authContextOf(readEvent({ authtype: 'user', authclaims })),
    (time) => `t${time / 1000}`,
  );
  return Object.fromEntries(lines.map((line) => [line.name, line[field]]));
}

test('claims read as words, with capabilities apart from scopes', () => {
  const claims = {
    account_type: 'ai_agent',
    admin: false,
    caps: [],
    scope: 'a b',
    amr: ['pwd', 'x'],
    iat: 0,
    exp: 1800,
  };
  expect(shown(JSON.stringify(claims), 'hidden')).toEqual({
    Caller: 'a user account of the infrastructure',
    Account: 'an AI agent',
    Admin: 'no',
    Capabilities: 'none',
    'OAuth scopes': 'a, b',
    'Signed in with': 'password, x',
    Issued: 't0',
    Expires: 't1800, a lifetime of 30 min',
  });
});

test('personal fields, credentials and unexpected parts are hidden until asked for', () => {
  const text =
    '{"name":"SECRET","refresh_token":"SECRET","__proto__":{"a":"SECRET"},"sub":"SECRET@example.com"}';
  expect(JSON.stringify(shown(text, 'hidden'))).not.toContain('SECRET');
  expect(JSON.stringify(shown(text, 'text')).match(/SECRET/g)).toHaveLength(4);
});

test('a claim of the wrong type is shown as it came', () => {
  expect(shown('{"admin":"yes please","exp":"never"}', 'text')).toMatchObject({
    Admin: 'yes please',
    Expires: 'never',
  });
});
