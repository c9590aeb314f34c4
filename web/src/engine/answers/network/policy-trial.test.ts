import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { refreshEvents } from '../../../../../demo/network-events.ts';
import { seeded } from '../../../../../e2e/support/seeded.ts';
import { eventAt } from '../../log/segment.ts';
import { searchIn } from '../../query/event-search.ts';
import { contextOf, recordedStore, storeOf } from '../../testing/contexts.ts';
import { policyTrial } from './policy-trial.ts';

const tryOn = (store, policy, q = '', at = undefined) =>
  policyTrial(contextOf(store, at), { q, policy: { cap: 4, allowlist: [], rejects: false, ...policy } });
const rulingsOf = (trial) => trial.affected.flatMap(({ rulings }) => rulings);
const ips = (...hosts: number[]) => hosts.map((host) => `10.0.0.${host}`);
const refreshes = (answers: string[][], policy = {}) =>
  refreshEvents(
    { cellId: 'c', runId: 'run-local-001' },
    'h',
    answers.map((addresses, index) => ({ at: index * 5000, addresses })),
    policy,
  );

describe('under the policy that the real supervisor ran with', () => {
  const store = recordedStore();
  const recorded = (q: string) => [...searchIn(contextOf(store), q).refs(undefined)].map(eventAt);

  test('it flags the thresholds that it recorded', () => {
    const trial = tryOn(store, { cap: 2 }, 'cell:dns-drifts');
    expect(rulingsOf(trial).map(({ time, novel, total }) => [time, novel[0], total])).toEqual(
      recorded('type:rebind_threshold').map(({ time, data }) => [time, data.novelIp, data.cumulativeIpCount]),
    );
    expect(trial).toMatchObject({ flagged: 1, trimmed: 0, smallestCap: 3 });
    expect(trial.shortfalls).toEqual({});
  });

  test('it drops the addresses that it rejected', () => {
    const [{ time, data }] = recorded('type:rebind_rejected');
    const trial = tryOn(store, { allowlist: data.responseIpAllowlist, rejects: true }, 'cell:dns-rebinds');
    expect(rulingsOf(trial)).toMatchObject([
      { time, dropped: [data.novelIp], total: data.cumulativeIpCount },
    ]);
  });

  test('it says which answers DNSSEC withheld', () => {
    expect(tryOn(store, {}).shortfalls).toMatchObject({
      dnssec: { examples: [{ cell: 'dnssec-enforced' }] },
    });
  });
});

test('from an audit, it foretells what enforcing would report; and the smallest cap is the smallest', {
  tags: ['property'],
}, () => {
  const answers = fc.array(fc.subarray(ips(1, 10, 2, 3, 4, 5), { minLength: 1 }), {
    minLength: 1,
    maxLength: 5,
  });
  const allowed = fc.option(fc.subarray(ips(1, 10, 2, 3), { minLength: 1 }), { nil: undefined });
  fc.assert(
    fc.property(answers, fc.nat(6), allowed, (all, cap, allowlist) => {
      const changes = all.filter((answer, index) => String(answer) !== String(all[index - 1]));
      const store = storeOf(refreshes(changes));
      const policy = { cap, allowlist: allowlist?.map((ip) => `h:${ip}`) ?? [], rejects: true };
      const enforced = refreshes(changes, { cap, allowlist, enforce: true });
      const reported = (type: string) =>
        enforced.filter((event) => event.type.endsWith(type)).map(({ data }) => data);
      const trial = tryOn(store, policy);
      const overCap = (tried) => rulingsOf(tried).filter(({ isOverCap }) => isOverCap);
      expect(overCap(trial).map(({ total }) => total)).toEqual(
        reported('threshold').map((data) => data.cumulativeIpCount),
      );
      expect(rulingsOf(trial).flatMap(({ offList }) => offList)).toEqual(
        reported('rejected').map((data) => data.novelIp),
      );
      expect(overCap(tryOn(store, { ...policy, cap: trial.smallestCap }))).toEqual([]);
      expect(overCap(tryOn(store, { ...policy, cap: trial.smallestCap - 1 }))).not.toEqual([]);
    }),
    seeded(6, 40),
  );
});

test('history is per run, though the runs share an id', () => {
  const run = (at: number, answers: string[][]) => {
    const [opened, ...rest] = runEvents({ cellId: 'c', at });
    return [opened, ...refreshes(answers), ...rest];
  };
  const store = storeOf([...run(0, [ips(1), ips(2)]), ...run(60_000, [ips(3), ips(4)])]);
  expect(tryOn(store, { cap: 1 })).toMatchObject({ answers: 4, smallestCap: 2, affectedCount: 2, cells: 1 });
  expect(tryOn(store, { cap: 1 }, '', 2)).toMatchObject({ answers: 1, smallestCap: 1, flagged: 0 });
});

test('it says where the record is incomplete', () => {
  const events = refreshes([ips(1), ips(2), ips(3)]);
  const shortfalls = (some) => Object.keys(tryOn(storeOf(some), {}).shortfalls);
  expect(shortfalls(events.slice(1))).toEqual(['start']);
  expect(shortfalls(events.toSpliced(1, 1))).toEqual(['gap']);
  expect(shortfalls([{ ...events[0], data: { ...events[0].data, currentTargets: '[redacted]' } }])).toEqual([
    'unnamed',
  ]);
  const enforced = storeOf(refreshes([ips(1), ips(2, 3, 4)], { cap: 1, enforce: true }));
  expect(tryOn(enforced, {})).toMatchObject({ smallestCap: 4, shortfalls: { unnamed: { count: 1 } } });
});
