import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { joined } from '../../../lib/lists.ts';
import { printQuery } from '../../query/print.ts';
import { findRuns } from '../../query/run-search.ts';
import { contextOf, fileContextOf, fixture, realFleetStore, storeOf } from '../../testing/contexts.ts';
import { explain } from '../explain/explain.ts';
import { attention, failingNow } from '../overview/overview.ts';

const ALL = { rangeMs: undefined };
const [MINUTE, DAY] = [60_000, 86_400_000];
const NOW = Date.UTC(2026, 11, 20);
const runsOf = (context, q) => joined(findRuns(context, typeof q === 'string' ? q : printQuery(q)).parts);
const rowsOf = (events) => attention(fileContextOf(storeOf(events)), ALL).incidents;
const told = (rows) => rows.map(({ headline, course, count }) => [headline, course, count]);

describe('the CI fleet', () => {
  const store = realFleetStore('ci-fleet');
  const context = contextOf(store, undefined, Date.parse('2026-12-21T10:08:38.617Z'));
  const { incidents, runs } = attention(context, ALL);
  const truth = fixture('ci-fleet/truth.csv')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));

  test('has its five stories, and no other row', async () => {
    expect(told(incidents)).toEqual([
      ['e2e exits 4 on every branch', 'failing', 10],
      ['5 jobs exit 127 on runner r3, and only there', 'failing', 24],
      ['build is 3.1 times slower', 'slower', 23],
      ['unit exits 1', 'flaky', 10],
      ['7 jobs got no secret: Vault is sealed', 'recovered', 24],
    ]);
    expect(await failingNow(context, ALL)).toBe(2);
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
    const whyQ = printQuery(incidents.find(({ headline }) => headline.includes('Vault')).why.explain);
    expect(runsOf(context, whyQ)).toHaveLength(24);
    expect(explain(context, { q: whyQ }).differences).toEqual([]);
  });

  test('has one run that may go on: it began 22 ms before the recording ends, and usually takes as long', () => {
    expect(runs).toMatchObject({ total: 435, failed: 68, unknown: 20, running: 1 });
  });
});

test.each([
  ['mixed-exit-codes', [['tests exits 1 or 127', 7]]],
  [
    'two-status-codes',
    [
      ['upload failed: the store answered HTTP 503', 1],
      ['sync failed: bucket … is missing', 3],
      ['sync failed: timed out after …', 3],
      ['upload failed: the store answered HTTP 403', 6],
      ['tests exits 1 or 127', 7],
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
  expect(found.map(({ headline, count }) => [headline, count]).sort()).toEqual(rows.sort());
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

test('a job that failed long ago, and has not run since, says when it last ran', async () => {
  const events = [
    ...runEvents({ cellId: 'migrate', at: NOW - 30 * DAY, exitCode: 1 }),
    ...runEvents({ cellId: 'lint', at: NOW - MINUTE }),
  ];
  const [{ isDormant, last }] = rowsOf(events);
  expect([isDormant, Math.round((NOW - last.time) / DAY)]).toEqual([true, 30]);
  expect(await failingNow(contextOf(storeOf(events), undefined, NOW), ALL)).toBe(0);
});

test('the only failure of a fleet that has just begun is failing', () => {
  const events = runEvents({ cellId: 'migrate', at: NOW - 5000, exitCode: 1 });
  expect(rowsOf(events)).toMatchObject([{ course: 'failing', isDormant: false }]);
});

/** In each pipeline, every leg runs in turn. A leg has the job's name, its labels and how it goes. */
function pipelinesOf(count: number, legsOf) {
  let runs = 0;
  return Array.from({ length: count }, (_, pipeline) =>
    legsOf(pipeline).flatMap(({ job = 'test', labels, lost = 0, spawnError, ...run }) => {
      const events = runEvents({
        cellId: `gh-${1000 + runs}`,
        at: NOW - 1000 * MINUTE + runs++ * MINUTE,
        correlation: { platform: 'github', externalRunId: `${pipeline}`, externalJobId: job, labels },
        stub: true,
        ...(spawnError && { exitCode: -1 }),
        ...run,
      });
      for (const { type, data } of spawnError ? events : []) {
        if (type.endsWith('command.v1.completed')) data.spawnError = spawnError;
        if (type.endsWith('destroyed')) data.reason = `command spawn: ${spawnError}`;
      }
      return events.slice(0, events.length - lost);
    }),
  ).flat();
}

describe('a matrix', () => {
  test('whose leg has only just broken did not pass on a retry', () => {
    const rows = rowsOf(
      pipelinesOf(30, (pipeline) =>
        ['linux', 'mac', 'win'].map((os) => ({
          labels: { os },
          exitCode: Number(os === 'linux' && pipeline > 27),
        })),
      ),
    );
    expect(told(rows)).toEqual([['test exits 1 on os linux', 'failing', 2]]);
  });

  test('with no labels is broken if a leg fails in every pipeline', () => {
    const events = pipelinesOf(30, () => [{ exitCode: 1 }, {}, {}]);
    expect(told(rowsOf(events))).toEqual([['test exits 1', 'failing', 30]]);
  });

  test('is flaky if a leg passes when it is tried again', () => {
    const [row] = rowsOf(
      pipelinesOf(30, (pipeline) => [...(pipeline % 7 === 6 ? [{ exitCode: 1 }] : []), {}, {}, {}]),
    );
    expect([row.course, row.notes]).toEqual(['flaky', ['4 times it passed on a retry in the same pipeline']]);
  });

  test('of two dimensions names both', () => {
    const legs = ['linux', 'mac', 'win'].flatMap((os) =>
      ['20', '22', '24'].map((node) => ({
        labels: { os, node },
        exitCode: Number(os === 'mac' && node === '22'),
      })),
    );
    const events = pipelinesOf(15, () => legs);
    const [row] = rowsOf(events);
    expect(told([row])).toEqual([['test exits 1 on os mac and on node 22, and only there', 'failing', 15]]);
    expect(runsOf(contextOf(storeOf(events), undefined, NOW), row.q)).toHaveLength(15);
  });
});

describe('failures that give a reason', () => {
  const MISSING = 'No such file or directory (os error 2)';

  test('are one row, whichever of their events were lost', () => {
    const events = pipelinesOf(9, (pipeline) => [{ spawnError: MISSING, lost: pipeline % 3 }]);
    expect(told(rowsOf(events))).toEqual([[`test could not start the command: ${MISSING}`, 'failing', 9]]);
  });

  test('keep a broken runner apart from a job that once failed in the same way', () => {
    const events = pipelinesOf(48, (pipeline) =>
      ['lint', 'build', 'test'].map((job, index) => {
        const runner = `r${(pipeline + index) % 4}`;
        const fails = pipeline > 30 ? runner === 'r3' : job === 'build' && pipeline > 4 && pipeline < 8;
        return { job, labels: { runner }, spawnError: fails ? MISSING : undefined };
      }),
    );
    expect(rowsOf(events).map(({ headline, course }) => [headline, course])).toEqual([
      [`3 jobs could not start the command on runner r3: ${MISSING}`, 'failing'],
      [`build could not start the command: ${MISSING}`, 'recovered'],
    ]);
  });
});

test('a job that broke again says since when', () => {
  const rows = rowsOf(
    pipelinesOf(40, (pipeline) => [{ exitCode: Number((pipeline > 4 && pipeline < 12) || pipeline > 32) }]),
  );
  expect(rows.map(({ course, first }) => [course, first.stated.pipeline])).toEqual([
    ['failing', '33'],
    ['recovered', '5'],
  ]);
});

test('a job that now fails in another way is one row, which names both', () => {
  const events = pipelinesOf(1000, (pipeline) => [{ exitCode: pipeline < 10 ? 1 : 2 }]);
  expect(told(rowsOf(events))).toEqual([['test exits 2 or 1', 'failing', 1000]]);
});
