import { expect, test } from 'vitest';
import { eventOf } from '../event-stream.ts';
import { Fleet } from './fleet.ts';

const NOW = Date.UTC(2026, 0, 1, 15);
const fleetOf = (options) => new Fleet({ cells: 400, rate: 2, seed: 1, ...options }, NOW);
const textsOf = (fleet) =>
  fleet.cellos.stream.read(0, Number.POSITIVE_INFINITY).map((entry) => String(eventOf(entry)));
const eventsOf = (fleet) => textsOf(fleet).map((text) => JSON.parse(text));

function advance(fleet, fromSecond, toSecond) {
  for (let ms = fromSecond * 1000; ms <= toSecond * 1000; ms += 100) fleet.advance(NOW + ms);
}

test('a seed gives one history', () => {
  expect(textsOf(fleetOf()).join()).toBe(textsOf(fleetOf()).join());
  expect(textsOf(fleetOf({ seed: 2 })).join()).not.toBe(textsOf(fleetOf()).join());
});

test('the history is six hours in order, with as many cells as asked for', () => {
  const events = eventsOf(fleetOf({ cells: 350 }));
  const times = events.map(({ time }) => Date.parse(time));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect((NOW - times[0]) / 3_600_000).toBeCloseTo(6, 1);
  expect(times.at(-1)).toBeLessThanOrEqual(NOW);
  expect(new Set(events.flatMap(({ data }) => (data.event?.data ?? data).cellId ?? [])).size).toBe(350);
});

test('every story is told even in the smallest fleet', () => {
  const history = textsOf(fleetOf({ cells: 0 })).join();
  const signs = [
    ...['created', 'launching', 'running', 'degraded', 'completed', 'failed'].map(
      (phase) => `formation.v1.${phase}`,
    ),
    ...['operator/', 'platform/', 'federated/', 'operator/alice/delegate/agent-7'].map(
      (path) => `principal://${path}`,
    ),
    ...['operator', 'platform', 'federated', 'delegate'].map((kind) => `"kind":"${kind}"`),
    ...[
      '"reason":"oom"',
      'TTL watchdog',
      '"terminalState":"forced"',
      'export.v2.failed',
      'identity.v1.failed',
    ],
    ...[
      'authz.v1.rejected',
      'policy.v1.rejected',
      'dlg_depth\\":5',
      'runtimeLeasedBroker',
      'com.example.billing',
    ],
    ...['rebind_threshold', 'rebind_rejected', 'validation_failed', 'unsigned_zone', '"decision":"deny"'],
  ];
  expect(signs.filter((sign) => !history.includes(sign))).toEqual([]);
});

test('no cell speaks before its run begins, whatever the seed', () => {
  for (const seed of [1, 2, 3]) {
    const firsts = new Map();
    for (const event of eventsOf(fleetOf({ seed }))
      .map((event) => event.data.event ?? event)
      .toReversed()) {
      if (event.data.cellId) firsts.set(event.data.cellId, event.type.split('.').at(-1));
    }
    expect(new Set(firsts.values())).toEqual(new Set(['network_scope']));
  }
});

test.each([
  [2, 1200],
  [100, 30],
  [5000, 2],
])('it keeps near %d events a second', (rate, seconds) => {
  const fleet = fleetOf({ rate, cells: 0 });
  const before = fleet.cellos.stream.lastSeq;
  advance(fleet, 0, seconds);
  expect((fleet.cellos.stream.lastSeq - before) / seconds / rate).toBeCloseTo(1, 0.5);
});

test('it makes up no time after a sleep', () => {
  const fleet = fleetOf({ rate: 100, cells: 0 });
  const before = fleet.cellos.stream.lastSeq;
  fleet.advance(NOW + 86_400_000);
  expect(fleet.cellos.stream.lastSeq - before).toBeLessThan(1000);
});

test('events and cells stop piling up', () => {
  const fleet = fleetOf({ rate: 5000, cells: 0 });
  const { stream, projection } = fleet.cellos;
  const history = stream.lastSeq;
  advance(fleet, 0, 23);
  const cells = projection.cells.size;
  advance(fleet, 23, 32);
  expect(stream.lastSeq).toBeGreaterThan(155_000);
  expect(stream.read(0, Number.POSITIVE_INFINITY).length).toBeLessThan(history + 110_000);
  expect(projection.cells.size).toBeLessThan(cells * 1.15);
  expect(projection.cells.get('checkout-gateway').state).toBe('running');
});
