import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { joined } from '../../../lib/joined.ts';
import { findRuns } from '../../query/run-search.ts';
import { contextOf, fixture, realFleetStore, storeOf } from '../../testing/contexts.ts';
import { explain } from '../explain/explain.ts';
import { attention, failingNow } from '../overview/overview.ts';

const ALL = { rangeMs: undefined };
const [MINUTE, DAY] = [60_000, 86_400_000];
const NOW = Date.UTC(2026, 11, 20);
const runsOf = (context, q: string) => joined(findRuns(context, q).parts);
const rowsOf = (events) => attention(contextOf(storeOf(events), undefined, NOW), ALL).incidents;
const told = (rows) => rows.map(({ headline, course, count }) => [headline, course, count]);

describe('the CI fleet', () => {
  const store = realFleetStore('ci-fleet');
  const context = contextOf(store, undefined, Date.parse('2026-12-21T10:08:38.617Z'));
  const { incidents, runs } = attention(context, ALL);
  const truth = fixture('ci-fleet/truth.csv')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));

  test('has its five stories, and no other row', () => {
    expect(told(incidents)).toEqual([
      ['5 jobs exit 127 on runner r3, and only there', 'failing', 24],
      ['e2e exits 4', 'failing', 10],
      ['build is 3.1 times slower: a median of 330 ms, up from 107 ms', 'slower', 23],
      ['unit exits 1', 'flaky', 10],
      ['7 jobs got no secret: Vault is sealed', 'recovered', 24],
    ]);
    expect(failingNow(context, ALL)).toBe(2);
  });

  test.each([
    ['runner r3', 'r3'],
    ['e2e broken', 'e2e'],
    ['unit flaky', 'unit'],
    ['vault sealed', 'Vault'],
  ])('the link of “%s” finds the runs that the stream proves, and no others', (story, word) => {
    const { q } = incidents.find(({ headline }) => headline.includes(word));
    const failed = new Set(runsOf(context, 'state:failed').map(({ id }) => id));
    const own = truth.filter((row) => row[4] === story && failed.has(row[0])).map(([cell]) => cell);
    expect(
      runsOf(context, q)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(own.sort());
  });

  test('explains the sealed Vault among its own jobs, where nothing else stands out', () => {
    const { whyQ } = incidents.find(({ headline }) => headline.includes('Vault'));
    expect(runsOf(context, whyQ)).toHaveLength(24);
    expect(explain(context, { q: whyQ }).differences).toEqual([]);
  });

  test('has one run that may go on: it began 22 ms before the recording ends, and usually takes as long', () => {
    expect(runs).toMatchObject({ total: 435, failed: 68, unknown: 20, running: 1 });
  });
});

test.each([
  [
    'mixed-exit-codes',
    [
      ['tests exits 1', 6],
      ['tests exits 127', 1],
    ],
  ],
  [
    'two-status-codes',
    [
      ['upload failed: the store answered HTTP 403', 6],
      ['tests exits 1', 6],
      ['sync failed: timed out after …', 3],
      ['sync failed: bucket … is missing', 3],
      ['upload failed: the store answered HTTP 503', 1],
      ['tests exits 127', 1],
    ],
  ],
  [
    'random-temp-names',
    [
      ['bundle failed: cannot write …: No space left on device', 8],
      ['billing exits 2', 1],
    ],
  ],
])('every word holds for every run in %s', (name, rows) => {
  const found = rowsOf(
    fixture(`faults/${name}.jsonl`)
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).event),
  );
  expect(found.map(({ headline, count }) => [headline, count])).toEqual(rows);
});

test('cells with random suffixes, some with no digit, are one job', () => {
  const events = ['x7k2p', 'bcdfg', 'qzwrt', '9m4vn', 'hjklm'].flatMap((suffix, n) =>
    runEvents({ cellId: `ingest-${suffix}`, at: NOW - (9 - n) * MINUTE, exitCode: 2 }),
  );
  expect(told(rowsOf(events))).toEqual([['ingest-* exits 2', 'failing', 5]]);
});

test('a leg of a matrix that always fails is broken, not flaky', () => {
  const events = Array.from({ length: 36 }, (_, n) => {
    const [pipeline, node] = [Math.floor(n / 3), ['20', '22', '24'][n % 3]];
    return runEvents({
      cellId: `gh-${1000 + n}`,
      at: NOW - (36 - n) * MINUTE,
      exitCode: Number(node === '22'),
      correlation: {
        platform: 'github',
        externalRunId: `${pipeline}`,
        externalJobId: 'test',
        labels: { node },
      },
    });
  });
  expect(told(rowsOf(events.flat()))).toEqual([['test exits 1 on node 22, and only there', 'failing', 12]]);
});

test('a job that failed long ago, and has not run since, says when it last ran', () => {
  const events = [
    ...runEvents({ cellId: 'migrate', at: NOW - 30 * DAY, exitCode: 1 }),
    ...runEvents({ cellId: 'lint', at: NOW - MINUTE }),
  ];
  const [{ isDormant, lastRunTime }] = rowsOf(events);
  expect([isDormant, Math.round((NOW - lastRunTime) / DAY)]).toEqual([true, 30]);
});
