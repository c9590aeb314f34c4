import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { endWords } from '../../../cellos/end-words.ts';
import { LIMITS } from '../../log/limits.ts';
import { printQuery } from '../../query/print.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { ciHistory, DAY, HOUR, MINUTE, pipelinesFrom } from '../../testing/ci-history.ts';
import { faultStore, fileContextOf, storeOf } from '../../testing/contexts.ts';
import { baseline } from '../compare/baseline.ts';
import { lookup } from '../events/suggestions.ts';
import { job } from '../jobs/job-detail.ts';
import { jobs } from '../jobs/jobs.ts';
import { attention, failingNow } from '../overview/overview.ts';
import { run } from '../runs/detail.ts';

const runsOf = (store, q: string) => findAllRuns(fileContextOf(store), q).flat();

/** Also checks that each row's link, and each of its members', finds what it counts. */
function rowsOf(store, question = {}) {
  const { incidents } = attention(fileContextOf(store), { rangeMs: undefined, ...question });
  for (const { q, count, members } of incidents) {
    expect(runsOf(store, printQuery(q))).toHaveLength(count);
    for (const member of members.slice(0, 5))
      expect(runsOf(store, `${printQuery(q)} ${printQuery(member.q)}`)).toHaveLength(member.count);
  }
  return incidents;
}

const told = (store, question?) =>
  rowsOf(store, question).map(({ course, headline }) => `${course}: ${headline}`);
const sidebarOf = (store, rangeMs?) => failingNow(fileContextOf(store), { rangeMs });
const jobRows = (store) =>
  jobs(fileContextOf(store), { q: '', sort: { key: 'state' }, offset: 0, limit: 99 }).rows;
const passing = (count: number, row: string) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`quiet ${n}`, row]));

test.each([
  ['two-repos', ['failing: test exits 1 in shop/web']],
  ['two-repos-slower', []],
  ['same-pipeline', ['failing: test exits 1 in shop']],
  ['branch', ['failing: test exits 1 on main']],
  ['pr-mistakes', ['branch: 5 runs failed on 5 topic branches']],
  ['old-rerun', ['failing: test exits 1']],
  ['overtaken', ['recovered: test exited 1 on main']],
  ['bad-pool', ['failing: 5 jobs exit 127 on pool linux-arm64, and only there']],
  ['stopped', ['overdue: backup ran every 24 h, and has stopped']],
  ['cancelled', ['recovered: test was stopped by SIGTERM on main']],
  ['job-case', ['failing: Build exits 1']],
])('%s is told as %j', (name, rows) => {
  expect(told(faultStore(name))).toEqual(rows);
});

describe('Jobs, a job’s page and the palette', () => {
  test.each([
    ['branch', ['failed']],
    ['old-rerun', ['failed']],
    ['overtaken', ['succeeded']],
    ['pr-mistakes', ['succeeded']],
    ['two-repos', ['failed', 'succeeded']],
  ])('go by the overview’s rule in %s', (name, states) => {
    const store = faultStore(name);
    const rows = jobRows(store);
    expect(rows.map(({ last }) => last.state)).toEqual(states);
    expect(job(fileContextOf(store), { id: rows[0].name }).standings.map(({ last }) => last.state)).toEqual(
      states,
    );
    const [found] = lookup(fileContextOf(store), { typed: rows[0].name }).jobs;
    expect(found).toEqual({ name: rows[0].name, state: states[0] });
  });

  test('keep two tenants’ pipelines of one number apart', () => {
    const { grid } = job(fileContextOf(faultStore('same-pipeline')), { id: 'test' });
    expect(grid.jobs[0].runs.map(({ length }) => length)).toEqual(Array(20).fill(1));
  });

  test('do not give up a slow project’s run by a quick project’s times', () => {
    expect(runsOf(faultStore('two-repos-unknown'), 'tenant:org-globex')).toMatchObject([
      { state: 'running' },
    ]);
  });

  test('take the last good run from the same branch, and from an earlier pipeline', () => {
    const store = ciHistory(pipelinesFrom({ test: '. . . x x' }, 'main pr-1 pr-2 main pr-3'));
    const goodFor = (pipeline: number) => {
      const [{ firstSeq }] = runsOf(store, `pipeline:${pipeline}`);
      return runsOf(store, `runs:${baseline(fileContextOf(store), { seq: firstSeq }).seq}`)[0].stated
        .pipeline;
    };
    expect([goodFor(4), goodFor(5)]).toEqual(['1', '1']);
  });
});

describe('on a trunk', () => {
  test('jobs that broke together are one row, below what is new and above what is old', () => {
    const table = {
      api: '. . . . . . x x',
      web: '. . . . . . x x',
      docs: '. . . . . . . x',
      old: '. x x x x x x x',
      older: '. . x x x x x x',
      never: 'x x x x x x x x',
      added: '- - - - x xx x x',
    };
    const rows = rowsOf(ciHistory(pipelinesFrom(table), DAY));
    expect(
      rows.map(({ course, headline, members }) => [
        course,
        headline,
        members.map(({ first }) => first.stated.pipeline),
      ]),
    ).toEqual([
      ['new', 'docs exits 1', ['8']],
      ['failing', '2 jobs exit 1', ['7', '7']],
      ['failing', '2 jobs have been failing for days', ['2', '3']],
      ['failing', '2 jobs have never passed', ['1', '5']],
    ]);
  });

  test('a bad pipeline is one event, and its retries make no job flaky', () => {
    const table = { a: '. x. . . x. .', b: '. x. . . x. .', c: '. x. . . x .', ...passing(2, '. . . . . .') };
    expect(told(ciHistory(pipelinesFrom(table)))).toEqual([
      'recovered: 3 jobs failed in pipeline 5',
      'recovered: 3 jobs failed in pipeline 2',
    ]);
  });

  test('only the same code passing twice is flaky, and lone failures share a row', () => {
    const table = {
      flaky: '. x. . . x. .',
      once: '. . x. . . .',
      turns: 'x . . x . .',
      ...passing(20, '. . . . . .'),
    };
    expect(told(ciHistory(pipelinesFrom(table)))).toEqual([
      'flaky: flaky exits 1',
      'recovered: 2 jobs had 3 lone failures, and have passed since',
    ]);
  });

  test('a pass on another leg mends nothing', () => {
    const table = { 'test@gpu': '. . . x x x', 'test@cpu': '. . . . . .' };
    expect(told(ciHistory(pipelinesFrom(table)))).toEqual([
      'failing: test exits 1 on queue gpu, and only there',
    ]);
  });

  test('a job that left the pipeline is neither failing now nor overdue', async () => {
    const store = ciHistory(
      pipelinesFrom({
        kept: '. . . . . . . . . . . .',
        red: '. . x - - - - - - - - -',
        gone: '. . . . . . - - - - - -',
      }),
      DAY,
    );
    expect([rowsOf(store).map(({ isDormant }) => isDormant), await sidebarOf(store)]).toEqual([[true], 0]);
  });

  test('jobs that slowed together are one row', () => {
    const slowed = [...'.'.repeat(20), ...'s'.repeat(15)].join(' ');
    const [row, ...others] = rowsOf(
      ciHistory(pipelinesFrom({ a: slowed, b: slowed, c: slowed.replaceAll('s', '.') })),
    );
    expect([row.headline, row.first.stated.pipeline, others]).toEqual([
      '2 jobs are 2.8 to 2.9 times slower',
      '21',
      [],
    ]);
  });
});

describe('on topic branches', () => {
  const branches = 'main a b main c d e f g h main';

  test('a branch’s own mistakes are not counted, however often it is pushed', async () => {
    const store = ciHistory(pipelinesFrom({ a: '. x x x x x', b: '. x x x x x' }, 'main pr pr pr pr pr'));
    expect([told(store), await sidebarOf(store)]).toEqual([['branch: 10 runs failed on 1 topic branch'], 0]);
  });

  test('the same jobs failing on branch after branch are an outage, before a trunk has run', async () => {
    const store = ciHistory(
      pipelinesFrom({ a: '. . . . x x x', b: '. . . . x x x', c: '. x . . . . .' }, branches),
    );
    expect([told(store), await sidebarOf(store)]).toEqual([
      ['failing: 2 jobs exit 1 on every branch', 'branch: 1 run failed on 1 topic branch'],
      1,
    ]);
    expect(rowsOf(store)[0].first.stated.pipeline).toBe('5');
  });

  test('of many bad pipelines that are over, the latest ten get a row each', () => {
    const row = `${'. . . x '.repeat(15)}. .`;
    expect(told(ciHistory(pipelinesFrom({ a: row, b: row, c: row })))).toEqual([
      ...Array.from({ length: 10 }, (_, n) => `recovered: 3 jobs failed in pipeline ${60 - 4 * n}`),
      'recovered: 3 jobs failed for a while, and have passed since',
    ]);
  });

  test('an outage is over once the jobs pass again, though its branches never rerun', () => {
    const row = '. . . . x x x x . . .';
    expect(told(ciHistory(pipelinesFrom({ a: row, b: row }, branches)))).toEqual([
      'recovered: 2 jobs exited 1 on 4 branches',
    ]);
  });

  test('a cancelled run is no failure, and is superseded only if its branch went on', () => {
    const store = ciHistory(
      pipelinesFrom({ test: 'c . c . . . . .' }, 'pr pr lone main main main main main'),
    );
    const words = runsOf(store, 'state:unknown').map(({ firstSeq }) =>
      endWords(run(fileContextOf(store), { seq: firstSeq }).run),
    );
    expect([told(store), words]).toEqual([[], ['probably superseded', 'no end seen']]);
  });

  test.each([
    ['pr pr', 'unknown'],
    ['pr other', 'running'],
    ['main main', 'running'],
  ])('on %s, a silent run is %s once the next pipeline has run its job', (branches, state) => {
    const store = ciHistory(pipelinesFrom({ test: 'c .' }, branches));
    expect(runsOf(store, 'pipeline:1')).toMatchObject([{ state }]);
  });
});

describe('the range and the filter', () => {
  const END = Date.UTC(2026, 5, 2);
  const events = Array.from({ length: 300 * 12 }, (_, n) =>
    runEvents({
      cellId: `job-${[...String(n % 300)].map((digit) => 'aeioulnrst'[digit]).join('')}`,
      at: END - 4 * HOUR + n * 4000,
      exitCode: n >= 300 * 6 ? 127 : 0,
      durationMs: 1000,
      stub: true,
    }),
  ).flat();
  const store = storeOf(events, LIMITS);

  test('an hour lists the same one row as a day, for 300 jobs that broke two hours ago', async () => {
    const [hour, day] = [HOUR, DAY].map((rangeMs) => rowsOf(store, { rangeMs }));
    expect(hour).toEqual(day);
    expect([hour.map(({ headline }) => headline), await sidebarOf(store, HOUR)]).toEqual([
      ['300 jobs exit 127'],
      1,
    ]);
  });

  test('a filter narrows the rows, and cannot make a job look broken', () => {
    expect(told(faultStore('two-repos'), { q: 'project:billing/api' })).toEqual([]);
    expect(told(faultStore('overtaken'), { q: 'state:failed' })).toEqual([
      'recovered: test exited 1 on main',
    ]);
  });
});

test('times are in order where the first of two failed runs ends last', () => {
  const at = Date.UTC(2026, 5, 1, 13);
  const events = [15, 9].flatMap((minutes, n) =>
    runEvents({ cellId: `load-${n + 100}`, at: at + n * MINUTE, durationMs: minutes * MINUTE, exitCode: 1 }),
  );
  const [{ first, last }] = rowsOf(storeOf(events.sort((a, b) => Date.parse(a.time) - Date.parse(b.time))));
  expect([first, last].map(({ time }) => new Date(time).getUTCMinutes())).toEqual([10, 15]);
});
