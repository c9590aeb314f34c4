import { expect, test } from 'vitest';
import { connectionEvents, refreshEvents } from '../../../../../demo/network-events.ts';
import { SIGNED_ENVELOPE } from '../../../cellos/event.ts';
import { QUESTIONS } from '../../questions.ts';
import { contextOf, fixture, recordedStore, storeOf } from '../../testing/contexts.ts';

const ask = (store, question = {}, at = undefined) =>
  QUESTIONS.network.answer(contextOf(store, at), {
    q: '',
    sort: { key: 'trouble', isReversed: false },
    offset: 0,
    limit: 50,
    ...question,
  });
const observer = { cellId: '__proto__', runId: 'r' };
const attempt = (allowed: boolean) =>
  connectionEvents(observer, { at: 0, hostname: 'h', address: '10.0.0.1', allowed });

test('a real DNSSEC failure and the drift that it caused are one chapter', () => {
  const [host] = ask(recordedStore(), { cell: 'dnssec-enforced' }).rows;
  expect(host).toMatchObject({ addresses: [], dnssec: 'failed', withheld: 1 });
  expect(host.stories[0].chapters).toMatchObject([
    { added: ['127.0.4.1'], drift: { dnssec: 'not attempted' } },
    { failure: { fault: 'bogus', isWithheld: true }, removed: ['127.0.4.1'], addresses: [] },
  ]);
});

test('real drifts say what they added and removed, and the second first look-up is no change', () => {
  const [host] = ask(recordedStore(), { host: 'dns-drifts.example.com' }).rows;
  expect(host).toMatchObject({ changes: 2, rebindings: 1 });
  expect(host.stories[0].chapters).toMatchObject([
    { added: ['127.0.1.1'], times: 2 },
    { added: ['127.0.1.2'], removed: [] },
    { added: ['127.0.1.3'], removed: ['127.0.1.1'], threshold: { cap: 2, total: 3 } },
  ]);
});

test('a rule that is restated at set-up is not a connection', () => {
  expect(ask(recordedStore(), { cell: 'own-network' }).rows).toMatchObject([{ allowed: [0, 0, 0, 0, 1] }]);
});

test('decisions are counted by layer, signed or not, under the filter and the moment', () => {
  const signed = attempt(false).map((event) => ({ data: { event }, type: SIGNED_ENVELOPE }));
  const store = storeOf([...attempt(true), ...attempt(true), ...signed]);
  expect(ask(store).rows).toMatchObject([
    { name: 'h', allowed: [2, 0, 2, 0, 0], denied: [1, 0, 1, 0, 0] },
    { name: '10.0.0.1', allowed: [0, 2, 0, 0, 0], denied: [0, 1, 0, 0, 0] },
  ]);
  expect(ask(store, { host: 'h' }, 3).rows).toMatchObject([
    { allowed: [1, 0, 1, 0, 0], denied: [0, 0, 0, 0, 0] },
  ]);
  expect(ask(store, { host: 'h', q: 'is:failure' }).rows).toMatchObject([{ allowed: [0, 0, 0, 0, 0] }]);
  expect(ask(store, { q: 'is:odd' }).problem.end).toBe(6);
});

test('the DNS proxy withholds what fails, even when the spec does not fail closed', () => {
  const [failure] = refreshEvents(observer, 'h', [{ at: 0, addresses: [], dnssec: 'validation_failed' }]);
  const store = storeOf([{ ...failure, data: { ...failure.data, source: 'dataplane' } }]);
  expect(ask(store).rows).toMatchObject([{ withheld: 1 }]);
});

test('fields of the wrong type read as absent', () => {
  const events = refreshEvents(observer, 'h', [{ at: 0, addresses: ['a'], dnssec: 'unsigned' }], {
    cap: 0,
    allowlist: [],
  });
  const spoilt = events.map(({ type, data }) => ({
    type,
    data: { ...Object.fromEntries(Object.keys(data).map((key) => [key, [{}]])), cellId: 'c' },
  }));
  expect(ask(storeOf(spoilt), { cell: 'c' }).rows).toMatchObject([
    { name: '(not named)', addresses: undefined },
  ]);
});

test('the real rules and proxies are counted once, under the names that the cell used', () => {
  const lines = fixture('traffic.jsonl').trim().split('\n');
  const store = storeOf(lines.map((line) => JSON.parse(line).event));
  const byName = { sort: { key: 'name', isReversed: false } };
  // Connections, flows, look-ups, notices and rules.
  expect(ask(store, { ...byName, cell: 'proxied' }).rows).toMatchObject([
    { name: '(not named)', denied: [1, 0, 0, 0, 0] },
    { name: 'api.example.com', allowed: [1, 0, 1, 1, 2], denied: [0, 0, 1, 1, 0] },
    { name: 'resolver.example.com', allowed: [0, 0, 0, 0, 1], denied: [0, 0, 0, 0, 0] },
    { name: 'tracker.example.net', allowed: [0, 0, 0, 0, 0], denied: [2, 0, 1, 1, 0] },
  ]);
  expect(ask(store, { ...byName, cell: 'filtered' }).rows).toMatchObject([
    { name: 'api.example.com', via: ['192.0.2.10'], denied: [0, 1, 0, 0, 0] },
    { name: 'resolver.example.com', via: ['192.0.2.53'], allowed: [0, 3, 0, 0, 1], denied: [0, 1, 0, 0, 0] },
  ]);
  expect(ask(store, { cell: 'unanswered' }).rows[0]).toMatchObject({
    unanswered: 2,
    denied: [0, 0, 0, 0, 0],
  });
  expect(ask(store, { cell: 'dnssec-required' }).rows[0]).toMatchObject({
    dnssec: undefined,
    denied: [0, 0, 1, 0, 0],
  });
  expect(ask(store, { cell: 'unproxied', q: 'is:failure' }).rows).toEqual([]);
});
