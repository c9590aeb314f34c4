import { expect, test } from 'vitest';
import { readEvent } from '../event.ts';
import { actorOf } from './actor.ts';
import { authContextOf } from './claims.ts';

function actor(value: object) {
  const event = readEvent(value);
  return actorOf(event, authContextOf(event));
}

const alice = { kind: 'operator', id: 'alice' };
const holding = (scope: string[]) => ({
  data: { principal: { kind: 'delegate', authorizing: alice, delegate: 'agent-7', scope } },
});

test('both forms of a principal give one actor', () => {
  const fromUri = actor({ source: 'principal://operator/alice/delegate/agent-7?scope=tool:get' });
  expect(fromUri).toMatchObject({ label: 'agent-7 for alice', isHuman: true, malformed: undefined });
  expect(actor(holding(['tool:get']))).toBe(fromUri);
});

test('only an operator at the root counts as human, whatever is claimed', () => {
  expect(actor({ source: 'principal://federated/github/acme/identity/alice' }).isHuman).toBe(false);
  const authclaims = '{"account_type":"human","delegator":"alice"}';
  expect(actor({ authid: 'bot', authclaims })).toMatchObject({
    basis: 'claims',
    label: 'bot for alice',
    isHuman: false,
  });
});

test('an unknown capability is malformed, even if it spells a valid URI', () => {
  expect(actor(holding(['tool:get', 'tool:logs'])).malformed).toBeUndefined();
  expect(actor(holding(['tool:get,tool:logs'])).malformed).toMatch(/no capability/);
  expect(actor({ source: 'principal://operator/a/delegate/b?scope=tool%3Aget' }).malformed).toMatch(
    /no capability/,
  );
});

test('events with the same malformed principal share an actor', () => {
  const broken = { data: { principal: { kind: 'wizard' } } };
  expect(actor(broken).malformed).toMatch(/"wizard"/);
  expect(actor(broken)).toBe(actor(broken));
});

test('a redacted principal leaves the source', () => {
  expect(actor({ source: 'host-1', data: { principal: {} } })).toMatchObject({
    basis: 'source',
    label: 'host-1',
  });
});

test('a token too long for the label is masked, not cut', () => {
  expect(actor({ authid: `eyJhbGciOi.${'a'.repeat(900)}.signature` }).label).toBe('••••••');
});

test('an event cannot choose the actor of later events by its source', () => {
  for (const source of ['\0["carol"]', 'claims ["carol"]']) expect(actor({ source }).basis).toBe('source');
  expect(actor({ authid: 'carol' })).toMatchObject({ basis: 'claims', label: 'carol' });
});
