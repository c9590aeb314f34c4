import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { runOf } from '../../cellos/runs/run.ts';
import { storeOf } from '../testing/contexts.ts';
import { consoleOn, FAILED, FLEET, KEYS, keyPair, linesOf, PASSED, stripped } from '../testing/signed.ts';

const END = FAILED[8];
const BEFORE_END = FAILED.slice(0, 8);
const lie = (text) =>
  text.replace('"outcome":"failed"', '"outcome":"succeeded"').replace(/"reason":"[^"]*",/, '');
const withNewId = (text) => text.replaceAll(/"id":"[\da-f]{8}/g, '"id":"00000000');
const on = (events, ...rest) => consoleOn(linesOf(events), ...rest);
const statesOf = async ({ runs }) =>
  (await runs()).rows.map(({ state, doubt }) => [state, doubt].join(' ').trim());

describe('the real fleet', () => {
  test('has 362 verified events, 3 redacted ones, and no finding', async () => {
    const { events, runs, findings } = await consoleOn(FLEET);
    const verdicts = ['verified', 'redacted', 'none', 'mismatch', 'unknown-key', 'unchecked'];
    const totals = (list) => Promise.all(verdicts.map(async (one) => (await list(`signature:${one}`)).total));
    expect(await totals(events)).toEqual([362, 3, 1150, 0, 0, 0]);
    expect(await totals(runs)).toEqual([40, 1, 140, 0, 0, 0]);
    expect((await runs('is:unproven')).rows).toMatchObject([{ id: 'redacted-release', state: 'failed' }]);
    expect(await findings()).toEqual({});
  });

  test('without keys has nothing verified, and follows each key file that comes', async () => {
    const { engine, events, runs, settle } = await consoleOn(FLEET, null);
    expect((await events('signature:unchecked')).total).toBe(365);
    expect((await runs('signature:verified')).total).toBe(0);

    await engine.setKeys('wrong.json', JSON.stringify({ 'ci-2026': keyPair(8).publicKey }));
    await settle();
    expect(engine.status().signatures.counts).toEqual({ mismatch: 362, redacted: 3 });
    expect((await runs('cell:release state:unknown')).total).toBe(40);

    await engine.setKeys('keys.json', KEYS);
    const early = await runs('signature:verified');
    expect(early.isPartial || early.total === 40).toBe(true);
    await settle();
    expect(await runs('signature:verified state:failed')).toMatchObject({ total: 10, isPartial: false });
  });
});

describe('someone with no key', () => {
  test.each([
    ['in place of the real end', [...BEFORE_END, withNewId(lie(stripped(END)))], ['failed suspect']],
    ['after the real end', [...FAILED, withNewId(lie(stripped(END)))], ['failed', 'unknown suspect']],
  ])('publishes an unsigned success %s', async (_, events, states) => {
    for (const keys of [KEYS, null]) {
      const shown = await on(events, keys);
      expect(await statesOf(shown)).toEqual(states);
      expect(await shown.findings()).toEqual({ mixed: 1 });
      expect((await shown.runs('is:mixed')).total).toBe(1);
    }
  });

  test('edits the end', async () => {
    const shown = await on([...BEFORE_END, lie(END)]);
    expect(await statesOf(shown)).toEqual(['failed suspect']);
    expect(await shown.findings()).toEqual({ mismatch: 1 });
    const { Record, Signature } = await shown.verdict();
    expect(Record).toMatch(/^bad: Its end says “succeeded”, but command.completed reports a failure/);
    expect(Signature).toMatch(/bad: Failed the check: 1 of 9 events/);
    expect(Signature).not.toMatch(/good:/);
  });

  test('edits an event that no other contradicts, and no line of the verdict stays good', async () => {
    const shown = await on(PASSED.map((text) => text.replace('"argc":3', '"argc":4')));
    expect(Object.values(await shown.verdict()).join()).not.toContain('good:');
  });

  test('strips every envelope, which shows only if signatures are required', async () => {
    const events = PASSED.map(stripped);
    expect(await (await on(events)).findings()).toEqual({});
    const strict = await on(events, KEYS, true);
    expect(await strict.findings()).toEqual({ unsigned: 1 });
    expect((await strict.verdict()).Signature).toMatch(/^bad: Not signed, though signatures are required/);
  });

  test('invents a run under a key that nobody has', async () => {
    const events = PASSED.map((text) => text.replace('ci-2026', 'mine'));
    expect(await (await on(events, KEYS, true)).findings()).toEqual({ unverifiable: 1 });
  });

  test('adds an authid, which still verifies', async () => {
    const shown = await on(PASSED.map((text) => text.replace('"event":{', '"event":{"authid":"alice",')));
    expect((await shown.events()).rows[0]).toMatchObject({
      check: 'verified',
      uncovered: { attributes: ['authid'] },
    });
    const verdict = await shown.verdict();
    expect(verdict.Signature).toMatch(/warn: Outside the signature.*authid/);
    expect(verdict['For whom']).toMatch(/alice, which no signature covers/);
  });

  test.each([
    ['replays an envelope', [...FAILED, END], 10],
    ['sends a broken copy first', [...BEFORE_END, lie(END), END], 9],
    ['sends a stripped copy first', [...BEFORE_END, lie(stripped(END)), END, END], [9, 11]],
    ['sends a broken copy long before', [lie(END), ...FAILED], 1],
  ])('%s', async (_, events, copies) => {
    const shown = await on(events);
    expect(await statesOf(shown)).toEqual(['failed']);
    expect((await shown.runs('signature:verified')).total).toBe(1);
    expect((await shown.events('is:copy')).rows.map(({ seq }) => seq)).toEqual([copies].flat());
  });

  test('changes the envelope’s time and id', async () => {
    const moved = END.replace(/"time":"2026(?!.*"time")/, '"time":"2020').replace(
      /"id":"\w(?!.*"id")/,
      '"id":"z',
    );
    const { rows } = await (await on([...BEFORE_END, moved])).events();
    expect(rows[8]).toMatchObject({ check: 'verified', uncovered: { envelope: ['id', 'time'] } });
    expect(new Date(rows[8].time).getUTCFullYear()).toBe(2026);
  });

  test.each([
    ['unknown-key', lie(END).replace('ci-2026', 'other')],
    ['unchecked', lie(END).replace('ed25519', 'hmac-sha256')],
    ['redacted', lie(END).replace('"outcome"', '"note":"[redacted]","outcome"')],
    ['mismatch', END.replace('"outcome":"failed"', '"outcome":"failed","outcome":"succeeded"')],
    ['mismatch', END.replace('"event":', `"event":${lie(stripped(END))},"\\u0065vent":`)],
  ])('gets no further than %s with a false success', async (verdict, end) => {
    const shown = await on([...BEFORE_END, end]);
    expect((await shown.events(`signature:${verdict}`)).rows).toMatchObject([{ seq: 9 }]);
    expect((await shown.runs('signature:verified')).total).toBe(0);
    expect(await statesOf(shown)).toEqual(['failed suspect']);
  });

  test('uses another valid key', async () => {
    const keys = JSON.stringify({ ...JSON.parse(KEYS), other: keyPair(7).publicKey });
    const shown = await on([...BEFORE_END, END.replace('ci-2026', 'other')], keys);
    expect(await shown.findings()).toEqual({ rekeyed: 1 });
    expect((await shown.verdict()).Signature).toMatch(/^bad: Its key changes within the run: ci-2026, other/);
  });

  test('drops events', async () => {
    const { Record } = await (await on(PASSED.toSpliced(6, 1))).verdict();
    expect(Record).toMatch(/^warn: Not whole. Not seen: compliance summary\./);
  });
});

test.each(['overtakenAt', 'outrunAt'])(
  'an edited event does not hide that a run lost its end (%s)',
  (field) => {
    const store = storeOf(runEvents({ cellId: 'build', at: Date.UTC(2026, 5, 1), ending: 'running' }));
    const { record } = store.cells.runBeginningAt(1);
    record[field] = store.cursor + 1;
    record.last.verdict = 'mismatch';
    record.recountVerdicts();
    expect(runOf('build', record, () => false)).toMatchObject({ state: 'unknown', doubt: 'overtaken' });
  },
);
