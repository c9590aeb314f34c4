import { expect, test } from 'vitest';
import { endWords } from '../../../cellos/end-words.ts';
import { contextOf, fixture, storeOf } from '../../testing/contexts.ts';
import { runs } from '../runs/runs.ts';
import { secrets } from './secrets.ts';

const ALL = { q: '', sort: { key: 'cell', isReversed: false }, paths: [], offset: 0, limit: 99 };
const eventsOf = (name: string) =>
  fixture(`faults/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);
const usesIn = (events: object[], at?: number) =>
  secrets(contextOf(storeOf(events), at), ALL).rows.map(({ name, state, failed }) => [
    name,
    state,
    failed?.words,
  ]);

test.each([
  [
    'oidc-no-permission',
    [
      [
        'AWS_WEB_IDENTITY',
        'ACTIONS_ID_TOKEN_REQUEST_URL is not set, so this is not a GitHub Actions job with “permissions: id-token: write”',
      ],
    ],
  ],
  [
    'env-file',
    [
      [
        'db-password',
        'the supervisor’s variable for the secret is not set: db-password (CELLOS_SECRET_DB_PASSWORD)',
      ],
      [
        'NPM_TOKEN',
        'the supervisor has no permission to read the secret’s file: NPM_TOKEN (/var/run/secrets/kubernetes.io/ci/npm-token)',
      ],
      ['EMPTY', 'the secret’s value is empty: EMPTY'],
      [
        'all of its secrets',
        'the spec asks for runtimeLeasedBroker delivery, which this broker does not support',
      ],
      ['X', 'the secret’s value is empty: X'],
    ],
  ],
  [
    'vault-one-shot',
    Array(3).fill([
      'all of its secrets',
      'the token was used up (inferred: Vault had just issued it, and then called it invalid)',
    ]),
  ],
  ['leased-wrong-name', [['DB_PASSWORD', 'Vault has no such secret: DB_PASSWORD']]],
])('%s names the right secret and cause, on Secrets and in the run', (name, expected) => {
  const events = eventsOf(name);
  expect(usesIn(events)).toEqual(expected.map(([secret, words]) => [secret, 'failed', words]));
  expect(runs(contextOf(storeOf(events)), { ...ALL, q: 'state:failed' }).rows.map(endWords)).toEqual(
    expected.map(([, words]) => `secret unavailable: ${words}`),
  );
});

test('a token that was dead before its revocation is no finding', () => {
  const events = eventsOf('vault-token-expired');
  expect(usesIn(events)).toEqual([
    ['API_KEY', 'dead', 'the token was already dead, having expired or been used up'],
  ]);
  expect(storeOf(events).unrevoked.between(0, Infinity)).toEqual([]);
});

test('a denied login is a lockout only soon after five refused ones', () => {
  const events = eventsOf('vault-lockout');
  const lastWords = (some: object[]) => secrets(contextOf(storeOf(some)), ALL).names[0].reason;
  const isRefused = ({ data }) => /^deploy-[5-9]$/.test(data.cellId);
  expect(lastWords(events)).toBe('Vault locked the role out after five refused logins (inferred)');
  expect(lastWords(events.filter(({ data }) => data.cellId !== 'deploy-7'))).toMatch(
    /^Vault denied the login/,
  );
  const dayBefore = (event) => ({
    ...event,
    time: new Date(Date.parse(event.time) - 86_400_000).toISOString(),
  });
  expect(lastWords(events.map((event) => (isRefused(event) ? dayBefore(event) : event)))).toMatch(
    /^Vault denied the login/,
  );
});
