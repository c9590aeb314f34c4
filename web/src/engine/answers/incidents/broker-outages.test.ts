import { expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { printQuery } from '../../query/print.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { contextOf, fixture, storeOf } from '../../testing/contexts.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';
import { run } from '../runs/detail.ts';
import { incidentsOf } from './incidents.ts';

const login = (error: string) =>
  `secret KEY unresolvable via vault-approle broker: secret broker: vault approle login ${error}`;
const DOWN = login('request: error sending request for url (https://vault.example)');
const SEALED = login('returned 503 Service Unavailable: {"errors":["Vault is sealed"]}\n');
const BEHIND_PROXY = login('returned 502 Bad Gateway: ');
const [PASS, LOST] = ['pass', 'lost'];

function eventsOf([minute, cellId, reason]: [number, string, string]): object[] {
  const at = Date.UTC(2026, 0, 1) + minute * 60_000;
  if (reason === PASS) return runEvents({ cellId, at });
  const events = runEvents({
    cellId,
    at,
    secret: { name: 'KEY', delivery: 'env', fate: 'unresolvable' },
  }).filter(({ type }) => !type.includes('identity'));
  const end = events.pop();
  return reason === LOST ? events : [...events, { ...end, data: { ...end.data, reason } }];
}

/** Each row's headline, its runs and how many of them are inferred. Its link must find as many. */
function rowsOf(events: object[]) {
  const context = contextOf(storeOf(events), undefined, Date.parse(events.at(-1).time));
  return incidentsOf(context, loadedJobs(context)).map((entry) => {
    const { headline, count, inferred, q } = entry.row(context);
    expect(findAllRuns(context, printQuery(q)).flat()).toHaveLength(count);
    return [headline, count, inferred];
  });
}
const rowsAfter = (...runs: [number, string, string][]) => rowsOf(runs.flatMap(eventsOf));
const recorded = (name: string) =>
  fixture(`faults/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);

test('a lockout is one incident with the refused logins that led to it, and the run’s page tells it too', () => {
  const events = recorded('vault-lockout');
  const lockedOut = 'Vault locked the role out after five refused logins (inferred)';
  expect(rowsOf(events)).toEqual([
    [`deploy-* got no secret: Vault refused the role id or the secret id; then ${lockedOut}`, 20, 0],
  ]);
  expect(run(contextOf(storeOf(events)), { seq: events.length }).secrets[0].failed.words).toBe(lockedOut);
});

test.each([
  ['vault-one-shot', /got no secret: the token was used up \(inferred/],
  ['leased-wrong-name', /got no secret: Vault has no such secret: DB_PASSWORD$/],
  [
    'oidc-no-permission',
    /got no secret: ACTIONS_ID_TOKEN_REQUEST_URL is not set, so this is not a GitHub Actions job/,
  ],
  ['vault-token-expired', /the token was already dead/],
])('%s has its cause in the headline', (name, words) => {
  expect(rowsOf(recorded(name)).map(([headline]) => headline)).toEqual([expect.stringMatching(words)]);
});

test('an outage is one incident through its stages, with the failures that lost their reason', () => {
  const rows = rowsAfter(
    [0, 'api', PASS],
    [9, 'mail', LOST],
    [10, 'api', DOWN],
    [11, 'web', BEHIND_PROXY],
    [12, 'backup', LOST],
    [50, 'api', SEALED],
    [58, 'sync', LOST],
  );
  expect(rows).toEqual([
    [
      '5 jobs got no secret: Vault did not answer in time, or could not be reached; then Vault, or a proxy before it, answered with an error; then Vault is sealed',
      6,
      3,
    ],
  ]);
});

test('outages with a recovery between them stay apart, and take in no failure of that time', () => {
  const rows = rowsAfter(
    [0, 'api', DOWN],
    [1, 'web', DOWN],
    [5, 'api', PASS],
    [6, 'web', PASS],
    [300, 'backup', LOST],
    [600, 'api', SEALED],
    [601, 'web', SEALED],
  );
  expect(rows.sort()).toEqual([
    ['2 jobs got no secret: Vault did not answer in time, or could not be reached', 2, 0],
    ['2 jobs got no secret: Vault is sealed', 2, 0],
    ['backup failed before the command', 1, 1],
  ]);
});

test('an error that is not in the table is whole in the headline', () => {
  const error = `kms: decrypt: ${'the key ring is not ready: '.repeat(5)}try later`;
  const reason = (name: string) => `secret ${name} unresolvable via kms broker: secret broker: ${error}`;
  expect(rowsAfter([0, 'api', reason('ONE')], [1, 'web', reason('TWO')])).toEqual([
    [`2 jobs got no secret: ${error}`, 2, 0],
  ]);
});
