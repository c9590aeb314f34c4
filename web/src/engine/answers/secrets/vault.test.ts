import { expect, test } from 'vitest';
import { endWords } from '../../../cellos/end-words.ts';
import { contextOf, fixture, realFleetStore, storeOf } from '../../testing/contexts.ts';
import { attention } from '../overview/overview.ts';
import { runs } from '../runs/runs.ts';
import { secrets } from './secrets.ts';

const context = contextOf(
  storeOf(
    fixture('vault.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).event),
  ),
);
const ALL = { q: '', sort: { key: 'state', isReversed: false }, paths: [], offset: 0, limit: 99 };

test.each([
  ['missing', 'Vault has no such secret', 'ABSENT'],
  ['missing-identity', 'Vault has no such secret', 'ABSENT_TOO'],
  ['denied', 'Vault’s policy denies reading a secret', 'FORBIDDEN'],
  ['refused', 'Vault refused the role id or the secret id'],
  ['hung', 'Vault did not answer in time, or could not be reached'],
  ['sealed', 'Vault is sealed'],
])('%s reads as “%s” in the run, on Secrets and in its incident', (name, cause, secret = undefined) => {
  const { incidents } = attention(context, { rangeMs: undefined });
  for (const cell of [`env-${name}`, `leased-${name}`]) {
    // A denied lease does not say which of its secrets was denied.
    const words = secret && cell !== 'leased-denied' ? `${cause}: ${secret}` : cause;
    expect(runs(context, { ...ALL, cell }).rows.map(endWords)).toEqual([`secret unavailable: ${words}`]);
    expect(secrets(context, { ...ALL, cell }).names).toMatchObject([
      { states: { failed: 1 }, reason: words },
    ]);
    const own = incidents.filter(({ members }) => members.some(({ name }) => name === cell));
    expect(own.map(({ headline }) => headline)).toEqual([expect.stringContaining(cause)]);
    expect(own[0].count).toBe({ denied: 2, refused: 2, hung: 5, sealed: 5 }[name] ?? 4);
  }
});

test('only a lease counts as revoked', () => {
  const granted = secrets(context, ALL).rows.filter((use) => use.granted);
  expect(Object.fromEntries(granted.map(({ cell, state }) => [cell, state]))).toEqual({
    'env-identity': 'released',
    'leased-identity': 'revoked',
    'leased-unrevoked': 'unrevoked',
  });
});

test('the CI fleet’s plain secrets have their reason, and the runs that got them', () => {
  const { names, steps } = secrets(contextOf(realFleetStore('ci-fleet')), ALL);
  expect(steps).toEqual(['failed']);
  for (const { reason, states, delivered } of names) {
    expect(reason).toBe('Vault is sealed');
    expect(delivered.runs).toBeGreaterThan(states.failed);
    expect(delivered.since).toBeGreaterThan(0);
  }
  expect(names.reduce((sum, { states }) => sum + states.failed, 0)).toBe(23);
});
