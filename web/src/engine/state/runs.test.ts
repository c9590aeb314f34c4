import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { endWords } from '../../cellos/end-words.ts';
import { isInferred } from '../../cellos/runs/run.ts';
import { SPEC_DIGEST_NAME } from '../../cellos/runs/steps.ts';
import { run } from '../answers/runs/detail.ts';
import { contextOf, fixture, SMALL, storeOf } from '../testing/contexts.ts';
import { plannedRun, witness } from '../testing/witness.ts';
import { Store } from './store.ts';

const fleet = fc.array(plannedRun, { minLength: 5, maxLength: 30 }).map(witness);
const runsOf = (store: Store, now: number, at?: number) => store.runs({ at, now }).flat();
const envelopeOf = (value, place: number) => ({ seq: place + 1, text: JSON.stringify(value), value });

/** Holds each run against the witness, and counts what may go wrong only now and then. */
function judged(plans, numRuns: number) {
  const tally = { runs: 0, decided: 0, wrong: 0, unproven: 0, split: 0 };
  fc.assert(
    fc.property(fc.array(plans, { minLength: 5, maxLength: 30 }).map(witness), ({ runs, events, endsAt }) => {
      const all = runsOf(storeOf(events), endsAt);
      // A run that is only an ending, whose own run was given another's.
      const isSplit = ({ firstSeq }) => !events[firstSeq - 1].id.endsWith('-0');
      const found = all.filter((one) => !isSplit(one));
      tally.split += all.length - found.length;
      expect(found.map(({ firstSeq }) => events[firstSeq - 1].id)).toEqual(
        runs.map(({ firstId }) => firstId),
      );
      for (const [place, truth] of runs.entries()) {
        const { state } = found[place];
        const isWrong = state !== 'unknown' && state !== truth.outcome;
        expect(state).not.toMatch(/running|pending/);
        if (!truth.isEndSeen || isWrong) expect(isInferred(found[place])).toBe(true);
        tally.runs++;
        tally.decided += Number(state !== 'unknown');
        tally.wrong += Number(isWrong && !truth.isMisleading);
        tally.unproven += Number(truth.isProven && state !== truth.outcome);
      }
    }),
    seeded(10, numRuns),
  );
  expect(tally.decided).toBeGreaterThan(0.75 * tally.runs);
  return tally;
}

test('through lost ends, overlaps and repeats, every run is found once, with the result that the stream proves', {
  tags: ['property'],
}, () => {
  const plans = plannedRun.map((plan) => ({ ...plan, lostOne: null }));
  expect(judged(plans, 400)).toMatchObject({ wrong: 0, unproven: 0, split: 0 });
});

test('where runs that overlap also lose an event from their middle, under 1% swap results, all marked as inferred', {
  tags: ['property'],
}, () => {
  const { runs, wrong, unproven, split } = judged(plannedRun, 400);
  expect(Math.max(wrong, unproven)).toBeLessThan(0.01 * runs);
  expect(split).toBeLessThan(0.0002 * runs);
});

// Each plan is [afterMs, durationMs, fate, lostOne, lostTail]. The start of an export could be either run's.
test.each([
  [
    [0, 511, 'exports'],
    [163, 350, 'fails-export'],
  ],
  [
    [0, 831, 'exports'],
    [25, 801, 'fails-export'],
  ],
  [
    [0, 245, 'exports', null, 2],
    [172, 72, 'passes'],
  ],
  [
    [0, 119, 'exports', 5],
    [33, 692, 'exports'],
    [204, 889, 'exports'],
  ],
])('overlapping runs that export keep their results: %#', (...plans) => {
  const { runs, events, endsAt } = witness(
    plans.map(([afterMs, durationMs, fate, lostOne, lostTail = 0]) => ({
      cell: 'a',
      afterMs,
      durationMs,
      fate,
      lostOne,
      lostTail,
    })),
  );
  expect(runsOf(storeOf(events), endsAt).map(({ state }) => state)).toEqual(
    runs.map(({ outcome }) => outcome),
  );
});

test('a report of network rules goes to the run whose command ends with it, not to one that has just begun', () => {
  const plan = { cell: 'a', fate: 'passes', hasRules: true, durationMs: 1500, lostTail: 0 };
  const { events } = witness([
    { ...plan, afterMs: 0 },
    { ...plan, afterMs: 1400 },
  ]);
  const now = Date.parse(events[0].time) + 1600;
  const store = storeOf(events.filter(({ time }) => Date.parse(time) < now));
  expect(runsOf(store, now).map(({ state }) => state)).toEqual(['succeeded', 'running']);
  const rules = store.log.find(events.findIndex(({ id }) => id === '0-5') + 1);
  expect(store.markAt(rules).run.first.seq).toBe(1);
});

test('a kill just past one run’s TTL is not taken for the certain end of a later run', () => {
  const { events, endsAt } = witness([
    { cell: 'a', afterMs: 0, fate: 'outlives-ttl', lostOne: 5, lostTail: 0 },
    { cell: 'a', afterMs: 195, durationMs: 50, fate: 'passes', lostTail: 4 },
  ]);
  expect(runsOf(storeOf(events), endsAt).map(isInferred)).toEqual([true, true]);
});

test('the past is what the same events gave when they were the present', { tags: ['property'] }, () => {
  fc.assert(
    fc.property(fleet, fc.nat(), ({ events }, pick) => {
      const at = 1 + (pick % events.length);
      const now = Date.parse(events[at - 1].time);
      expect(runsOf(storeOf(events), now, at)).toEqual(runsOf(storeOf(events.slice(0, at)), now));
    }),
    seeded(11, 200),
  );
});

test('history that loads newest first, with a hole filled later, gives the runs that the stream gave', {
  tags: ['property'],
}, () => {
  fc.assert(
    fc.property(fleet, fc.integer({ min: 1, max: 25 }), fc.nat(), ({ events, endsAt }, pageSize, pick) => {
      const envelopes = events.map(envelopeOf);
      const pages = [];
      while (envelopes.length > 0) pages.push(envelopes.splice(-pageSize));
      pages.push(...pages.splice(pick % pages.length, 1));
      const store = new Store(SMALL);
      store.cursor = events.length;
      for (const page of pages) {
        store.insert(page);
        runsOf(store, endsAt);
      }
      const live = storeOf(events);
      expect(runsOf(store, endsAt)).toEqual(runsOf(live, endsAt));
      const ownersIn = (one: Store) =>
        events.map((_, place) => one.markAt(one.log.find(place + 1))?.run?.first.seq);
      expect(ownersIn(store)).toEqual(ownersIn(live));
    }),
    seeded(12, 200),
  );
});

const at = (ms: number) => new Date(Date.UTC(2026, 11, 1) + ms).toISOString();
const event = (kind: string, ms: number, data = {}, attributes = {}) => ({
  type: `dev.cellos.events.cell.${kind}`,
  time: at(ms),
  data: { cellId: 'c', runId: 'run-local-001', ...data },
  ...attributes,
});
const resultsOf = (events) => runsOf(storeOf(events), Date.parse(at(5000))).map(({ state }) => state);

/** A whole run that is launched at `from`, of a spec that is named by its exit code. */
function runOfSpec(exitCode: number, from: number, durationMs: number) {
  const [spec, end] = [`spec-${exitCode}`, from + durationMs];
  return [
    event('observability.v1.network_scope', from),
    event('observability.v1.dns_target_set', from, { fqdn: SPEC_DIGEST_NAME, currentDigest: spec }),
    event('lifecycle.v1.started', from, { specHash: spec }),
    event('observability.v1.container_security', from),
    event('observability.v1.process_spawned', from),
    event('command.v1.completed', end, { exitCode, durationMs }),
    event('compliance.v1.summary', end + 1, { commandExitCode: exitCode }),
    event('authority.v1.homeostasis', end + 1, { specHash: spec }),
    event('lifecycle.v1.destroyed', end + 2, { outcome: exitCode ? 'failed' : 'succeeded' }),
  ];
}
const inTimeOrder = (...runs) => runs.flat().sort((a, b) => a.time.localeCompare(b.time));

test.each([150, 41])('two runs launched in the same instant are two, both inferred: 40 and %i ms', (ms) => {
  const found = runsOf(storeOf(inTimeOrder(runOfSpec(0, 0, ms), runOfSpec(1, 0, 40))), 0);
  expect(found.map(({ state }) => state).sort()).toEqual(['failed', 'succeeded']);
  expect(found.map(isInferred)).toEqual([true, true]);
});

test('a run that was given the ending of its twin says so, and is not called inconsistent', () => {
  const store = storeOf(inTimeOrder(runOfSpec(0, 0, 150), runOfSpec(1, 0, 40)));
  const [first] = run(contextOf(store), { seq: 1 }).verdict[0].remarks;
  expect(first).toMatchObject({ tone: 'warn', text: expect.stringContaining('that of the run beside it') });
});

test('runs launched in the same instant are told apart by how long their specs took before', () => {
  const alone = [runOfSpec(0, 0, 150), runOfSpec(1, 1000, 40)];
  const together = [runOfSpec(0, 2000, 150), runOfSpec(1, 2000, 40)];
  expect(resultsOf(inTimeOrder(...alone, ...together))).toEqual([
    'succeeded',
    'failed',
    'succeeded',
    'failed',
  ]);
});

test('a session id ends the run that it names, though the other fits better by time', () => {
  const session = (cexsessionid: string) => ({ cexsessionid });
  const events = [
    event('lifecycle.v1.started', 0, {}, session('A')),
    event('lifecycle.v1.started', 900, {}, session('B')),
    event('lifecycle.v1.destroyed', 901, { outcome: 'failed' }, session('A')),
  ];
  expect(resultsOf(events)).toEqual(['failed', 'running']);
});

test('provenance gives a failed export to the run that it names', () => {
  const events = [
    event('lifecycle.v1.started', 0, {}, { id: 'first' }),
    event('lifecycle.v1.started', 900, {}, { id: 'second' }),
    event('export.v2.failed', 901, { provenance: { parent: 'first' } }),
  ];
  expect(resultsOf(events)).toEqual(['failed', 'running']);
});

test('the summary’s exit code gives the result when the command’s event was lost', () => {
  const events = [
    event('lifecycle.v1.started', 0),
    event('compliance.v1.summary', 9, { commandExitCode: 4 }),
  ];
  expect(runsOf(storeOf(events), 0)).toMatchObject([
    { state: 'failed', cause: 'exit', exitCode: 4, doubt: 'end' },
  ]);
});

test.each([
  [[], 'unknown', 'ended; result not given'],
  [[event('command.v1.completed', 5, { exitCode: 4 })], 'failed', 'exit 4'],
])('an end whose outcome was redacted is not called unseen: %#', (middle, state, words) => {
  const end = event('lifecycle.v1.destroyed', 9, { outcome: '[redacted]' });
  const [found] = runsOf(storeOf([event('lifecycle.v1.started', 0), ...middle, end]), 0);
  expect([found.state, found.doubt, endWords(found)]).toEqual([state, 'outcome', words]);
});

test('a cell that was let in without a check is a run, but is not taken to have started', () => {
  const store = storeOf(fixture('faults/fail-open.jsonl').trim().split('\n'));
  expect(runsOf(store, 0)).toMatchObject([{ startedAt: undefined, exitCode: undefined }]);
});

test('with nothing to go on, a run is unknown after its summary and past its TTL', () => {
  expect(resultsOf([event('lifecycle.v1.started', 0), event('compliance.v1.summary', 9)])).toEqual([
    'unknown',
  ]);
  expect(resultsOf([event('lifecycle.v1.started', 0, { ttlSeconds: 4 })])).toEqual(['unknown']);
  expect(resultsOf([event('lifecycle.v1.started', 0, { ttlSeconds: 6 })])).toEqual(['running']);
});

test('an event that is stored twice leads to its run, however late the copy comes', () => {
  const started = event('lifecycle.v1.started', 0, {}, { id: '1' });
  const store = storeOf([started, event('lifecycle.v1.destroyed', 9, { outcome: 'failed' }), started]);
  expect(runsOf(store, 0)).toHaveLength(1);
  expect(run(contextOf(store), { seq: 3 }).run).toMatchObject({ firstSeq: 1, state: 'failed' });
});

test('cells that never end, formations and gaps stay within their bounds', () => {
  const store = new Store({ ...SMALL, events: 50, cells: 30, formations: 30 });
  for (let n = 0; n < 1000; n++) {
    const started = event('lifecycle.v1.started', n, { cellId: `c${n}` });
    const created = { type: 'dev.cellos.events.cell.formation.v1.created', data: { formationId: `f${n}` } };
    const lost = { from: store.cursor + 1, to: store.cursor + 1 };
    store.setGaps(lost, [lost]);
    store.append(envelopeOf(started, lost.to));
    store.append(envelopeOf(created, store.cursor));
    store.keepWindow();
  }
  for (const size of [store.cells.entries.size, store.formations.entries.size, store.gaps.all.length])
    expect(size).toBeLessThan(40);
  expect(store.cells.dropped).toBe(1000 - store.cells.entries.size);
});

test('the count of dropped cells is the same after each reload of the server’s list', () => {
  const store = new Store({ ...SMALL, cells: 3 });
  const listed = Array.from({ length: 10 }, (_, n) => ({ id: `c${n}`, phase: 'destroyed', endedAt: n }));
  for (let reload = 0; reload < 3; reload++) {
    store.cells.list(listed, 0);
    store.trimCells();
    expect([store.cells.dropped, [...store.cells.entries.keys()].sort()]).toEqual([7, ['c7', 'c8', 'c9']]);
  }
});
