import { expect, test } from 'vitest';
import { readEvent } from '../event.ts';
import { contextLines } from './claim-words.ts';
import { authContextOf } from './claims.ts';
import { violationsOf } from './violations.ts';

const scopes = (length: number) => Array.from({ length }, (_, at) => `s${at}`);
const JWT = 'eyJhbGciOiJub25lIn0.eyJzdWIiOiJhIn0.c2ln';
const found = (claims) =>
  violationsOf(
    readEvent({
      time: new Date(100_000).toISOString(),
      authclaims: typeof claims === 'string' ? claims : JSON.stringify(claims),
    }),
  );

test.each([
  [{ dlg_depth: 5 }, /depth 5/],
  [{ scopes: scopes(257) }, /257 scopes/],
  [{ scope: scopes(257).join('  ') }, /257 scopes/],
  [{ account_type: 'robot' }, /Unknown account type/],
  [{ exp: 100 }, /after it expired/],
  [{ iat: 50, nbf: 160 }, /1 min before/],
  [{ account_type: 'ai_agent', sv: 0 }, /AI agent’s token must not have a session version/],
  [{ account_type: 'human', delegator: 'alice', sv: 3 }, /delegated token must not have a session version/],
  [{ dlg_depth: 1, sv: 3 }, /delegated token must not/],
  [{ act: { sub: 'bot' }, sv: 3 }, /delegated token must not/],
  [{ account_type: 'ai_agent', sid: '01JD' }, /must not have a session id/],
  [{ account_type: 'ai_agent', cid: 'key' }, /must not have a passkey id/],
  [{ dlg_depth: 'deep' }, /not a whole number/],
  [{ dlg_depth: -1 }, /not a whole number/],
  [{ dlg_depth: 0, delegator: 'alice' }, /depth is 0/],
  [{ scopes: { a: true } }, /scopes are not a list/],
  [{ caps: 'all' }, /caps are not a list/],
  [{ aud: ['a', 'b'] }, /must name its authorised party/],
  [{ azp: 'a', client_id: 'b' }, /is not its client/],
  [{ client_id: 'a', iat: 0, exp: 86_401 }, /over the limit .* for access tokens/],
  [{ cat: 'refresh', iat: 0, exp: 201 * 86_400 }, /for refresh tokens/],
  [{ access_token: 'opaque' }, /credential/],
  [{ extra: [{ note: `Bearer ${'a1'.repeat(9)}` }] }, /credential/],
  [{ raw: JWT }, /credential/],
  [JWT, /credential/],
  [{ sub: '' }, /subject is empty/],
])('forbids case %#', (claims, words) => {
  expect(found(claims)).toEqual([expect.stringMatching(words)]);
});

test.each([
  { dlg_depth: 4, scopes: scopes(256), account_type: 'ai_agent', iat: 100, exp: 101 },
  { account_type: null, exp: 'soon' },
  { account_type: '[redacted]', dlg_depth: '[redacted]', password: '[redacted]', api_key: '****' },
  { account_type: 'human', sv: 3, sid: '01JD', cid: 'key', dlg_depth: 0 },
  { account_type: 'human', delegator: 'alice', dlg_depth: 1, sid: '01JD' },
  { account_type: 'ai_agent', sv: null, sid: null },
  { aud: ['a', 'b'], azp: 'a' },
  { aud: ['a', 'b'], client_id: 'a' },
  { token_type: 'Bearer', has_password: true, email: 'a@example.com', amr: ['pwd'] },
])('allows case %#', (claims) => {
  expect(found(claims)).toEqual([]);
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
