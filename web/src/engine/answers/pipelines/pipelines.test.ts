import { expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { QUESTIONS } from '../../questions.ts';
import { ciHistory, MINUTE, pipelinesFrom } from '../../testing/ci-history.ts';
import { contextOf, faultStore, fileContextOf, storeOf } from '../../testing/contexts.ts';
import { pipelinesCsv, projectsWithPipelines } from './pipelines.ts';

const OLDEST_FIRST = { key: 'started', isReversed: true };
const ask = (store, more = {}, at?: number) =>
  QUESTIONS.pipelines.answer(fileContextOf(store, at), {
    q: '',
    sort: OLDEST_FIRST,
    offset: 0,
    limit: 100,
    ...more,
  });
const told = ({ rows }) =>
  rows.map(
    (row) => `${row.state} ${row.failedJobs}/${row.retriedCount}/${row.noResultCount} of ${row.jobCount}`,
  );
const ids = ({ rows }) => rows.map(({ stated }) => stated.pipeline).join('');

const history = () =>
  ciHistory(
    pipelinesFrom({ lint: '. x x. xx . .', unit: '. x . . c .', docs: '. . . - . s' }, 'main a a b b main'),
  );

test('a job counts by its last attempt, and one that was cancelled has no result', () => {
  // A day later, the cancelled run is past its TTL.
  const context = contextOf(history(), undefined, Date.UTC(2026, 5, 2));
  const answer = QUESTIONS.pipelines.answer(context, { q: '', sort: OLDEST_FIRST, offset: 0, limit: 100 });
  expect(told(answer)).toEqual([
    'succeeded /0/0 of 3',
    'failed lint,unit/0/0 of 3',
    'succeeded /1/0 of 3',
    'failed lint/1/0 of 2',
    'unknown /0/1 of 3',
    'succeeded /0/0 of 3',
  ]);
  expect(answer.counts).toEqual({ succeeded: 3, failed: 2, unknown: 1 });
  expect(answer.idleColumns).toEqual(['project']);
});

test('a leg that passes neither retries nor mends the leg that failed', () => {
  const store = ciHistory(pipelinesFrom({ 'test@mac': '. . . x', 'test@linux': '. . . .' }));
  expect(told(ask(store)).at(-1)).toBe('failed test/0/0 of 1');
});

test('its duration is from the first start to the last end, and its machine time that of every attempt', () => {
  const { took, machineMs, startedAt } = ask(history()).rows[2];
  // The retry begins after four minutes, and each run takes a minute and up to eight seconds.
  expect([took, machineMs].map((ms) => Math.floor(ms / MINUTE))).toEqual([5, 4]);
  expect(new Date(startedAt).toISOString()).toMatch(/^2026-06-01T01:04:00/);
});

test('in the past it is running, then failed, and running again while the job is retried', () => {
  const store = ciHistory(pipelinesFrom({ lint: 'x.' }));
  const states = Array.from({ length: store.cursor }, (_, n) => ask(store, {}, n + 1).rows[0]?.state);
  expect(states.filter((state, n) => state && state !== states[n - 1])).toEqual([
    'running',
    'failed',
    'running',
    'succeeded',
  ]);
});

test.each([
  ['state:failed', '24'],
  ['is:failure', '234'],
  ['branch:a', '23'],
  ['branch:a -state:failed', '3'],
  ['-job:docs', '4'],
  ['duration:>2m', '346'],
  ['c0ffee4', '5'],
])('%s lists the pipelines %s', (q, expected) => {
  expect(ids(ask(history(), { q }))).toBe(expected);
});

test('the start of a commit’s hash finds it, unless it is quoted or too short to be one', () => {
  const correlation = { externalRunId: '1', labels: { commit: 'd82f0f52cde9' } };
  const store = storeOf([
    { type: 'dev.cellos.events.cell.lifecycle.v1.started', data: { cellId: 'a', correlation } },
  ]);
  const found = ['d82f0f52', 'd82f0f52cde9', '"d82f0f52"', 'd82'].map(
    (hash) => ask(store, { q: `commit:${hash}` }).total,
  );
  expect(found).toEqual([1, 1, 0, 0]);
});

test('a mistake in the filter is marked where it stands', () => {
  expect(ask(history(), { q: 'branch:a is:nonsense' }).problem).toMatchObject({ end: 20 });
  expect(ask(history(), { q: 'state:red' }).problem).toBeDefined();
});

test('the worst comes first, in the list and in the CSV', async () => {
  const question = { q: '-branch:main', sort: { key: 'failed', isReversed: false } };
  expect(ids(ask(history(), question))).toBe('2453');
  const lines = (await pipelinesCsv(fileContextOf(history()), question).text()).trim().split('\r\n');
  expect(lines.slice(0, 2)).toEqual([
    'pipeline,state,project,branch,commit,started,duration_ms,machine_ms,jobs,failed,retried,no_result',
    expect.stringMatching(/^2,failed,shop,a,c0ffee1,2026-06-01T00:31:00\.\d+Z,\d+,\d+,3,2,0,0$/),
  ]);
  expect(lines).toHaveLength(5);
});

test('two tenants’ pipelines with one number stay apart', () => {
  const { matches, idleColumns } = ask(faultStore('same-pipeline'));
  expect([matches, idleColumns.includes('retried'), idleColumns.includes('project')]).toEqual([
    20,
    true,
    false,
  ]);
});

test('the projects that have pipelines are counted', () => {
  expect(projectsWithPipelines(fileContextOf(storeOf(runEvents({ cellId: 'backup' }))))).toBe(0);
  expect(projectsWithPipelines(fileContextOf(faultStore('branch')))).toBe(1);
  expect(projectsWithPipelines(fileContextOf(faultStore('same-pipeline')))).toBe(2);
});
