import { expect, test } from 'vitest';
import { contextOf, fixture, storeOf } from '../../testing/contexts.ts';
import { network } from './network.ts';
import { policyTrial } from './policy-trial.ts';

const events = fixture('dnssec.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line).event);
const context = contextOf(storeOf(events));
const hostsOf = (cell: string) =>
  network(context, {
    q: '',
    cell,
    sort: { key: 'name', isReversed: false },
    offset: 0,
    limit: 50,
  }).rows.filter(({ name }) => name.endsWith('.test'));

test.each([
  [
    'refresh-audited',
    ['failed', ['192.0.2.66'], 0],
    ['unsigned', ['192.0.2.102'], 0],
    ['validated', ['192.0.2.101'], 0],
  ],
  ['refresh-enforced', ['failed', [], 1], ['unsigned', [], 1], ['validated', ['192.0.2.101'], 0]],
])('%s has a bogus, an unsigned and a validated name', (cell, ...outcomes) => {
  const hosts = hostsOf(cell);
  expect(hosts.map(({ dnssec, addresses, withheld }) => [dnssec, addresses, withheld])).toEqual(outcomes);
  // One look-up is one chapter, even where its drift was stored before its complaint.
  expect(hosts.map(({ stories }) => stories[0].chapters.length)).toEqual([2, 2, 2]);
});

test.each(['proxy-audited', 'proxy-enforced', 'refresh-as-published'])(
  'as published, %s fails every name',
  (cell) => {
    expect(hostsOf(cell).map(({ dnssec }) => dnssec)).toEqual(['failed', 'failed', 'failed']);
  },
);

test('a trial on the cell with no policy drops just what the supervisor dropped for the other', () => {
  const policy = { cap: 3, allowlist: ['rebinds.example.com:192.0.2.0/24'], rejects: true };
  const givenTo = (cell: string) =>
    events
      .filter(({ type, data }) => data.cellId === cell && type.endsWith('drift'))
      .map(({ data }) => data.currentTargets);
  const [offered, given] = [givenTo('rebind-watched'), givenTo('rebind-rejected')];
  const dropped = offered
    .map((answer, index) => answer.filter((address) => !given[index].includes(address)))
    .filter(({ length }) => length > 0);
  expect(dropped).toEqual([['10.0.0.7'], ['192.0.2.4']]);
  const { affected } = policyTrial(context, { q: 'cell:rebind-watched', policy });
  expect(affected.flatMap(({ rulings }) => rulings.map((ruling) => ruling.dropped))).toEqual(dropped);
});
