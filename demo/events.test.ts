import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixturePath, recordedEvents } from '../e2e/support/fixtures.ts';
import { runEvents } from './events.ts';
import { refreshEvents } from './network-events.ts';
import { startServer } from './server.ts';
import { redacted, signed } from './sinks.ts';

const recorded = recordedEvents().map(({ event }) => event);
const recordedFor = (cellId) => recorded.filter(({ data }) => (data.event?.data ?? data).cellId === cellId);

/** Keys and the kinds of their values, with the few values that carry meaning. */
function shapeOf(value, key = '') {
  if (/^(type|outcome|exitCode|(current|added|removed)Targets|novelIp|\w+IpCount|dnssecStatus)$/.test(key))
    return value;
  if (value === '[redacted]' || value === null) return value;
  if (Array.isArray(value)) return value.slice(0, 1).map((item) => shapeOf(item));
  if (typeof value !== 'object') return typeof value;
  const present = Object.entries(value).filter(([, child]) => child !== undefined);
  return Object.fromEntries(present.map(([name, child]) => [name, shapeOf(child, name)]));
}

const secret = { name: 'DEPLOY_TOKEN', delivery: 'env' };

test.each([
  ['succeeds', { correlation: { tenantId: 'acme', platform: 'ci', externalJobId: '41' } }],
  ['fails', { exitCode: 2 }],
  ['outlives-ttl', { ending: 'ttl' }],
  ['has-identity', { secret }],
  ['lacks-identity', { secret: { ...secret, fate: 'unresolvable' } }],
  ['signed', {}, signed],
  ['redacted', { exitCode: 3 }, redacted],
])('a built run has the shape of the recorded "%s"', (cellId, run, sink = (event) => event) => {
  const built = runEvents({ cellId, stub: true, ...run }).map(sink);
  expect(built.map((event) => shapeOf(event))).toEqual(recordedFor(cellId).map((event) => shapeOf(event)));
});

test.each([
  ['exports', { artifact: { name: 'report' }, stub: true }],
  ['export-fails', { artifact: { name: 'report', error: 'refused' }, stub: true }],
  ['own-network', { egress: ['example.com'] }],
])('a built run has the order of the recorded "%s"', (cellId, run) => {
  expect(runEvents({ cellId, ...run }).map(({ type }) => type)).toEqual(
    recordedFor(cellId).map(({ type }) => type),
  );
});

test.each([
  ['dns-drifts', [['127.0.1.1'], ['127.0.1.1', '127.0.1.2'], ['127.0.1.2', '127.0.1.3']], { cap: 2 }],
  ['dns-rebinds', [['127.0.2.1'], ['127.0.2.9']], { allowlist: ['127.0.2.1'], enforce: true }],
  ['dnssec-audited', [['127.0.3.1']], {}, 'validation_failed'],
  ['dnssec-enforced', [['127.0.4.1']], { enforce: true }, 'validation_failed'],
])('built DNS events match the recorded "%s"', (cellId, sets, policy, dnssec = undefined) => {
  const answers = sets.map((addresses) => ({ at: 0, addresses, dnssec }));
  const built = refreshEvents({ cellId, runId: 'run' }, 'example.com', answers, policy);
  const refreshes = recordedFor(cellId).filter(({ type }) => type.includes('dns_authority'));
  // The first report is a look-up at start-up, which no policy sees.
  expect(built.map((event) => shapeOf(event))).toEqual(refreshes.slice(1).map((event) => shapeOf(event)));
});

test('the recorded events give the snapshots that the real server gave', async () => {
  const server = await startServer();
  for (const event of recorded) server.publish(event);
  const text = async (path) =>
    (await fetch(server.url + path, { headers: { authorization: `Bearer ${server.token}` } })).text();
  const withoutManifests = (json) =>
    JSON.parse(json, (key, value) => (key === 'document' ? undefined : value));

  expect(await text('/v1/cells')).toBe(readFileSync(fixturePath('cells.json'), 'utf8'));
  expect(withoutManifests(await text('/v1/formations'))).toEqual(
    withoutManifests(readFileSync(fixturePath('formations.json'), 'utf8')),
  );
  await server.close();
});
