import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Network, settled } from '../../testing/network.ts';
import { consoleOn, linesOf, PASSED } from '../../testing/signed.ts';

const DAY = 86_400_000;
const SIGNED_AT = Date.parse(JSON.parse(PASSED[0]).time);
const FORGED = PASSED[1].replace('"refresh"', '"edited"');
const note = (days: number) =>
  JSON.stringify({ id: crypto.randomUUID(), type: 'note', time: new Date(SIGNED_AT + days * DAY) });

beforeEach(() => void vi.setSystemTime(SIGNED_AT + 30 * DAY));
afterEach(() => vi.useRealTimers());

test.each([
  ['after a recent event', [note(5), note(9.5), FORGED, note(10)], 9.5],
  ['first after a long silence', [note(5), FORGED, note(10)], 5],
  ['with more events that are dated back', [note(5), FORGED, note(1), note(2), note(10)], 5],
  ['before honest events that are out of the range', [note(5), FORGED, note(6), note(10)], undefined],
])('a forged event that is dated back, and stored %s', async (_, events, days) => {
  const shown = await consoleOn(linesOf(events));
  const { signatures, arrivedAfter } = await shown.ask('attention', { rangeMs: DAY });
  const expected = days === undefined ? [] : [{ kind: 'mismatch', count: 1, since: SIGNED_AT + days * DAY }];
  expect(signatures).toMatchObject(expected);
  expect((await shown.events(`signature:mismatch seq:>${arrivedAfter}`)).total).toBe(expected.length);
});

test('an unsigned event that is dated back into a signed run is a finding, and its link finds the run', async () => {
  const end = JSON.stringify(JSON.parse(PASSED[8]).data.event);
  const shown = await consoleOn(linesOf([...PASSED.slice(0, 8), note(5), note(10), end]));
  const { signatures, arrivedAfter } = await shown.ask('attention', { rangeMs: DAY });
  expect(signatures).toMatchObject([{ kind: 'mixed', count: 1 }]);
  expect((await shown.runs(`is:mixed seq:>${arrivedAfter}`)).total).toBe(1);
});

test('a finding that was seen to come is in the range for as long as that moment is', async () => {
  vi.useRealTimers();
  vi.useFakeTimers({ now: SIGNED_AT + 30 * DAY });
  const network = new Network();
  const engine = network.start();
  await settled(engine, network);
  const cameAt = Date.now();
  network.cellos.publish({ ...JSON.parse(note(0)), source: 'principal://' });
  network.cellos.publish(note(1));
  await settled(engine, network);
  const findings = async () =>
    (await engine.ask('attention', { rangeMs: 60_000 }, { at: undefined, isUtc: true })).findings;
  expect(await findings()).toMatchObject([{ cause: 'principal', since: expect.closeTo(cameAt, -3) }]);
  await vi.advanceTimersByTimeAsync(70_000);
  expect(await findings()).toEqual([]);
  engine.stop();
});
