import { expect, test } from 'vitest';
import { fixture } from '../../testing/contexts.ts';
import { consoleOn, FLEET, linesOf, PASSED, stripped } from '../../testing/signed.ts';

const edited = (place, from, to) =>
  linesOf(PASSED.map(stripped).with(place, stripped(PASSED[place]).replace(from, to)));

test('a signed run of the real fleet, in full', async () => {
  expect(await (await consoleOn(linesOf(PASSED))).verdict()).toEqual({
    Record: 'good: Whole and consistent: every usual step is there, and its 9 events agree.',
    Signature: 'good: Verified: all 9 events, with the key ci-2026.',
    Isolation: expect.stringMatching(/^warn: No evidence of isolation.*\nwarn: Supervisor: holds /),
    Secrets: 'quiet: None asked for, and none granted.',
    Network: 'warn: Its spec declares no egress. Nothing shows that its network was restricted.',
    Exports: 'quiet: No export was seen.',
    Policy: 'quiet: No policy pack. No resource limits.',
    'For whom': 'quiet: Its events name no tenant, role or parent run.',
  });
});

test.each([
  ['the real fleet', FLEET],
  ['the recorded scenarios', fixture('events.jsonl')],
  ['the recorded traffic', fixture('traffic.jsonl')],
])('no run of %s contradicts itself, and one that lost its end is not whole', async (_, history) => {
  const { ask, verdict } = await consoleOn(history, null);
  const { rows } = await ask('runs', { q: '', offset: 0, limit: 500, paths: [], sort: { key: 'started' } });
  expect(rows.length).toBeGreaterThan(2);
  for (const { firstSeq, doubt, isMingled } of rows) {
    const { Record } = await verdict(firstSeq);
    expect(Record, `#${firstSeq}`).not.toMatch(/bad:/);
    if (doubt) expect(Record, `#${firstSeq}`).toMatch(/Not whole/);
    else if (!isMingled) expect(Record, `#${firstSeq}`).toMatch(/^good|not ended/);
  }
});

test.each([
  ['exports', 'Exports', /Exported report \(142 bytes\) to exports\/report/],
  ['export-fails', 'Exports', /^warn: Could not export report/],
  ['has-identity', 'Secrets', /^quiet: Got DEPLOY_TOKEN, and a revocation was reported. With no lease/],
  ['lacks-identity', 'Secrets', /^warn: Could not be granted or revoked: DEPLOY_TOKEN/],
  ['own-network', 'Network', /declares 1 egress rule: 127.0.0.1:443/],
  ['succeeds', 'For whom', /for the tenant acme/],
])('the recorded run %s tells of its %s', async (cell, topic, words) => {
  const { runs, verdict } = await consoleOn(fixture('events.jsonl'), null);
  expect((await verdict((await runs(`cell:${cell}`)).rows[0].firstSeq))[topic]).toMatch(words);
});

test.each([
  ['TTL', edited(6, '"lifetimeTtlSeconds":60', '"lifetimeTtlSeconds":5')],
  ['exit code', edited(6, '"commandExitCode":0', '"commandExitCode":3')],
  ['number of egress rules', edited(6, '"egressRuleCount":0', '"egressRuleCount":2')],
])('a summary with another %s is a fault', async (what, history) => {
  expect((await (await consoleOn(history)).verdict()).Record).toContain(
    `bad: The events disagree on the ${what}`,
  );
});

test('the tenant, role and parent run show in the verdict, in Who and on Authority', async () => {
  const more =
    '"correlation":{"tenantId":"acme"},"roleRoot":"ci","parentRunId":"run-7","derivationVerified":true';
  const { ask, runs, verdict } = await consoleOn(edited(2, '"cellId"', `${more},"cellId"`));
  expect((await verdict())['For whom']).toMatch(
    /tenant acme, under the role ci, as a child of the run run-7.*\n.*verified the token/,
  );
  expect((await runs('who:ci who:cellos-supervisor')).rows).toMatchObject([
    { actor: { label: 'acme as ci under run-7' } },
  ]);
  const { rows } = (await ask('authority', { q: '' })).sections.sources;
  expect(rows.map(({ name, kind, counts }) => [name, kind, counts.events, counts.runs])).toEqual([
    ['cellos-supervisor', undefined, 9, 1],
    ['acme', 'tenant', 1, 1],
    ['ci', 'role', 1, 1],
    ['run-7', 'parent', 1, 1],
  ]);
});
