import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../../../e2e/support/seeded.ts';
import { TYPES } from '../../../cellos/catalogue/catalogue.ts';
import { causeOfReason } from '../../../cellos/cause-of-reason.ts';
import { CELL_PREFIX, readEvent } from '../../../cellos/event.ts';
import { attempts } from '../../../cellos/network/tally.ts';
import { predicateOf, readingOf } from '../../../cellos/reading.ts';
import { evidenceOf } from '../../../cellos/runs/evidence.ts';
import { contextOf, fixture, storeOf } from '../../testing/contexts.ts';
import { network } from '../network/network.ts';
import { run } from '../runs/detail.ts';
import { events } from './events.ts';

const linesOf = (name) =>
  fixture(name)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const input = (name) => linesOf(`faults/${name}.jsonl`);
const event = (kind, data) => ({ type: CELL_PREFIX + kind, data: { cellId: 'c', ...data } });
const observed = (kind, data) => event(`observability.v1.${kind}`, data);

const says = (value) => predicateOf(readEvent(value));
const causesOf = (all) => all.flatMap((value) => readingOf(readEvent(value)).causes);
const evidence = (all) =>
  evidenceOf(all.map((value, seq) => ({ seq, event: readEvent(value) }))).map(
    ({ what, value, isolates, warns }) => `${isolates ? '+' : warns ? '!' : '?'} ${what}: ${value}`,
  );
const hosts = (all, more = {}) =>
  network(contextOf(storeOf(all)), {
    q: '',
    sort: { key: 'name', isReversed: false },
    offset: 0,
    limit: 99,
    ...more,
  }).rows;
const deniedOnNetwork = (all) => hosts(all).reduce((sum, { denied }) => sum + attempts(denied), 0);
const deniedInEvents = (all) =>
  events(contextOf(storeOf(all)), { q: 'cause:denied', offset: 0, limit: 1 }).total;

describe('denials', () => {
  test.each([
    ['one-lookup-twice', 1, ['denied']],
    ['resolver-down', 0, ['resolver']],
    ['rule-not-attempt', 0, []],
    ['proxy-did-not-start', 0, ['dns-proxy', 'sni-proxy']],
  ])('%s has %i, wherever they are counted', (name, denials, causes) => {
    expect([deniedOnNetwork(input(name)), deniedInEvents(input(name))]).toEqual([denials, denials]);
    expect(causesOf(input(name))).toEqual(causes);
  });

  test('an event that comes again, bare or as an audit row, is one denial', () => {
    const [lookup] = input('one-lookup-twice');
    expect(deniedOnNetwork([lookup, lookup, { schema: 'axiom.audit.v1', seq: 0, body: lookup }])).toBe(1);
  });

  test('a proxy that did not start is no host, and speaks against isolation', () => {
    const all = input('proxy-did-not-start');
    expect(hosts(all)).toEqual([]);
    expect(says(all[1])).toBe('ran without its DNS proxy, which did not start');
    expect(evidence(all)).toEqual([
      '! DNS proxy: did not start, and the cell ran without it',
      '! SNI proxy: did not start, and the cell ran without it: bind: Address already in use',
    ]);
  });

  test.each([
    [
      observed('l7_egress_decision', {
        action: 'deny',
        sniHost: 'a.example',
        reasonCode: 'l7_unknown_protocol',
      }),
      ['upstream'],
    ],
    [
      observed('l7_egress_decision', {
        action: 'deny',
        sniHost: '(unknown)',
        reasonCode: 'l7_unknown_protocol',
      }),
      ['denied'],
    ],
    [
      observed('dns_query', {
        decision: 'deny',
        queryName: '(spawn-error)',
        reasonCode: 'denied_not_in_allowlist',
      }),
      ['denied'],
    ],
    [observed('network_flow_decision', { decision: 'deny', dstPort: 53, packetCount: 0 }), []],
    [observed('network_flow_decision', { decision: 'deny', dstPort: 53, packetCount: 2 }), ['denied']],
    [observed('network_flow_decision', { decision: 'deny', reasonCode: 'nft_log_unknown' }), []],
  ])('not every deny is one: %#', (value, causes) => {
    expect(causesOf([value])).toEqual(causes);
  });

  test('Network and the causes agree on any mix of decisions', { tags: ['property'] }, () => {
    const name = fc.constantFrom(
      'a.example',
      '192.0.2.1',
      '(unknown)',
      '(spawn-error)',
      '[redacted]',
      null,
      undefined,
    );
    const verdict = fc.constantFrom('allow', 'deny', 'other', undefined);
    const reasonCode = fc.constantFrom(
      'upstream_failure',
      'l7_unknown_protocol',
      'workload_direct_dns_blocked',
      'x',
      undefined,
    );
    const data = fc.record({
      sniHost: name,
      queryName: name,
      dstAddr: name,
      action: verdict,
      decision: verdict,
      reasonCode,
      packetCount: fc.constantFrom(0, '0', 3, null),
    });
    const kind = fc.constantFrom(
      'observability.v1.l7_egress_decision',
      'observability.v1.dns_query',
      'observability.v1.network_flow_decision',
      'dns.v1.query_refused',
    );
    const property = fc.property(fc.array(fc.tuple(kind, data)), (pairs) => {
      const all = [...input('dnssec-words'), ...pairs.map((pair) => event(...pair))];
      expect(deniedOnNetwork(all)).toBe(deniedInEvents(all));
    });
    fc.assert(property, seeded(11, 60));
  });
});

describe('an address', () => {
  const resolved = (hostname, ...currentTargets) =>
    observed('dns_authority_drift', { hostname, currentTargets });
  const dropped = observed('network_flow_decision', {
    cellId: 'other',
    decision: 'deny',
    dstAddr: '192.0.2.1',
  });

  test('stands under the name that resolved to it, whatever the filter', () => {
    const all = [resolved('A.example', '192.0.2.1'), resolved('a.example', '192.0.2.2'), dropped];
    for (const question of [{}, { q: 'cause:denied' }, { cell: 'other' }, { host: '192.0.2.1' }]) {
      expect(hosts(all, question)).toMatchObject([
        { name: 'a.example', via: ['192.0.2.1'], denied: [0, 1, 0, 0, 0], lastSeq: 3 },
      ]);
    }
  });

  test('stands alone when several names did, unless the cell resolved only one', () => {
    const all = [
      resolved('a.example', '192.0.2.1'),
      observed('dns_resolution', { cellId: 'other', fqdn: 'b.example', targets: [{ address: '192.0.2.1' }] }),
      dropped,
    ];
    expect(hosts(all)[0]).toMatchObject({ name: '192.0.2.1', sharedBy: ['a.example', 'b.example'] });
    expect(hosts(all, { cell: 'other' })).toMatchObject([{ name: 'b.example', via: ['192.0.2.1'] }]);
  });
});

test('DNSSEC marks a host failed only when validation failed', () => {
  const all = input('dnssec-words');
  expect(hosts(all)).toMatchObject([
    { name: 'a.example', dnssec: 'unsigned', changes: 0 },
    { name: 'b.example', dnssec: undefined, dnssecFailures: 0 },
  ]);
  expect(hosts(all.slice(0, 1))).toMatchObject([{ dnssec: 'not validated' }]);
  expect(hosts(all, { host: 'a.example' })[0].stories[0].chapters).toMatchObject([
    { failure: { fault: 'unsigned' } },
  ]);
  expect(all.map(says)).toEqual([
    'got no validated answer for a.example',
    'first resolved a.example to 192.0.2.1',
    'asked about b.example with a type of query that cannot be validated; the answer was withheld',
  ]);
  expect(causesOf(all)).toEqual(['dnssec']);
});

describe('evidence', () => {
  test('a clean exit proves a virtual machine only with boot digests', () => {
    expect(evidence(input('gvisor'))).toEqual(['? Exit report: came from a sandbox, such as gVisor']);
    expect(evidence(input('microvm'))).toEqual([
      `+ Kernel digest: ${'ab'.repeat(32)}`,
      '+ Network: none: the virtual machine had no network device',
      '+ Exit report: authenticated from inside a virtual machine',
    ]);
  });

  test('rules that the host did not apply are a warning', () => {
    expect(evidence([input('microvm')[2]])).toEqual(['! Network rules: not applied']);
  });

  test.each([
    [
      '000001ffffffffff',
      '41 capabilities, among them CAP_SYS_ADMIN, CAP_SYS_MODULE, CAP_NET_ADMIN, CAP_SYS_PTRACE',
      true,
    ],
    ['0000000000001000', '1 capability: CAP_NET_ADMIN', true],
    ['0000008000000000', '1 capability: CAP_BPF', true],
    ['00000000a80425fb', '14 capabilities, among them CAP_DAC_OVERRIDE, CAP_SETUID, CAP_NET_RAW', false],
    ['0000000000000000', 'no capabilities', false],
    ['root', 'unknown capabilities', false],
  ])('capEff %s is %s', (capEff, words, warns) => {
    const [, root] = input('root-capabilities');
    const value = { ...root, data: { ...root.data, capEff } };
    expect(says(value)).toBe(`has a supervisor that holds ${words}`);
    expect(evidence([value])).toEqual(warns ? [`! Supervisor: holds ${words}`] : []);
  });

  test('a check that was left out is a warning, and no failure', () => {
    expect(causesOf(input('fail-open'))).toEqual([]);
    expect(evidence(input('fail-open'))).toEqual([
      '! Host (inferred): lacks kvm',
      '! Authority ceiling: none is configured, so none was checked',
      '! Token: bound to no parent run, and accepted in permissive mode for the role ci',
    ]);
  });
});

test('a run’s page has the warnings that came before its cell, and a later run does not inherit them', () => {
  const ids = { specId: 'c', runId: 'r' };
  const end = event('lifecycle.v1.destroyed', { ...ids, outcome: 'succeeded' });
  const [baseline, admission, token] = input('fail-open');
  const started = event('lifecycle.v1.started', ids);
  const context = contextOf(
    storeOf([baseline, admission, started, token, end, observed('network_scope', ids)]),
  );
  const warnings = (seq) => run(context, { seq }).story.evidence.map(({ what }) => what);
  expect(warnings(3)).toEqual(['Host (inferred)', 'Authority ceiling', 'Token']);
  expect(warnings(6)).toEqual([]);
});

test('a proxy that did not start is not lost behind the other’s many reports', () => {
  const [started, , noSniProxy] = input('proxy-did-not-start');
  const lookups = Array(1200).fill(observed('dns_query', { runId: 'r', decision: 'allow' }));
  const { story } = run(contextOf(storeOf([started, ...lookups, noSniProxy])), { seq: 1 });
  expect(story.evidence).toMatchObject([{ what: 'SNI proxy' }]);
});

test('each way in which the supervisor ends a run has its cause', () => {
  const all = input('end-reasons');
  expect(causesOf(all)).toEqual(['revoke', 'destroy', 'exporting', 'program', 'secret']);
  expect(says(all[1])).toMatch(/^could not be destroyed, and may still exist/);
});

test.each([
  ['command spawn: cell killed by TTL watchdog after 1000 ms (ttl_seconds=1)', 'ttl'],
  ['command spawn: command timed out after 5 ms (CELLOS_RUN_TIMEOUT_MS)', 'timeout'],
  ['command spawn: spec.run spawn failed: Operation not permitted', 'spawn'],
  ['command spawn: seccomp: no such profile', 'sandbox'],
  ['command spawn: cgroup.procs /sys/fs/cgroup/x: Permission denied', 'sandbox'],
  ['command spawn: spec.run wait failed: No child processes', 'other'],
  ['CELLOS_RUN_ARGV0_ALLOW_PREFIXES is set but argv[0] is not an absolute path', 'program'],
  ['start runtimeLeasedBroker secret delivery session', 'secret'],
  ['in-VM exit bridge: host backend: vsock exit-code wait timed out', 'forced'],
  ['primary sink emit: event sink: jetstream publish: timed out', 'sink'],
  ['export sink: command timed out', 'exporting'],
  ['secret revoke: secret broker: lease unresolvable', 'revoke'],
])('“%s” is %s', (reason, cause) => {
  expect(causeOfReason(reason)).toBe(cause);
});

describe('a sentence', () => {
  const recorded = linesOf('events.jsonl').map((line) => line.event);
  const first = (kind) => recorded.find(({ type }) => type.endsWith(kind));

  test.each([
    [first('dns_target_set'), /^recorded a digest of its parsed spec: [\da-f]{12}…$/],
    [first('homeostasis'), /^declared no egress rules and no secrets; their use was not measured$/],
    [
      first('summary'),
      /^summed up its run: exit code 1, TTL 1 min, no egress rules, no resource limits, secret delivery env$/,
    ],
    [
      first('policy.v1.rejected'),
      /^was refused by a policy pack: spec.lifetime.ttlSeconds 60 exceeds policy maximum 30$/,
    ],
    [
      event('authority.v1.homeostasis', {
        declaredEgressRules: 2,
        declaredSecretCount: 1,
        exercisedEgressConnections: 1,
      }),
      /^declared 2 egress rules and 1 secret, and was seen to make 1 connection$/,
    ],
    [event('command.v1.completed', { exitCode: -1, durationMs: 40 }), /^was killed by a signal after 40 ms$/],
    [input('microvm')[0], /^got no warm snapshot/],
    [input('microvm')[3], /^exited 0$/],
    [
      input('resolver-down')[1],
      /^was allowed a lookup of ok.example \(A\), but the resolver did not answer$/,
    ],
    [input('admission-rejected')[0], /^was refused: its authority exceeds the ceiling$/],
    [input('audit-rows')[1], /^exited 2 after 5 ms$/],
  ])('gives its event’s facts: %#', (value, sentence) => {
    expect(says(value)).toMatch(sentence);
  });

  test('of any type reads well when its fields are missing, redacted or of the wrong type', () => {
    for (const value of [undefined, null, '[redacted]', {}, [{}], [null], true]) {
      const data = new Proxy({}, { get: () => value });
      for (const [kind, type] of TYPES) {
        expect(type.says(data), kind).not.toMatch(/undefined|null|NaN|\[object| {2}|[ :,]$/);
      }
    }
  });
});

test('the server’s one name for its API token is not a human', () => {
  const [shared] = input('shared-token');
  const isHuman = (source) => readingOf(readEvent({ ...shared, source })).actor.isHuman;
  expect([shared.source, `${shared.source}/delegate/bot`, 'principal://operator/alice'].map(isHuman)).toEqual(
    [false, false, true],
  );
});
