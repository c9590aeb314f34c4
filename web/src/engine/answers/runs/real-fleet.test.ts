import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openHistory } from '../../files/open.ts';
import { LIMITS } from '../../log/limits.ts';
import { printQuery } from '../../query/print.ts';
import { QUESTIONS } from '../../questions.ts';
import { Context } from '../../state/context.ts';
import { storeOf } from '../../testing/contexts.ts';
import { cell } from '../cells/cell-detail.ts';
import { events } from '../events/events.ts';
import { attention, failingNow } from '../overview/overview.ts';
import { timeline } from '../timeline/timeline.ts';
import { runsCsv } from './csv.ts';
import { run } from './detail.ts';

/** Runs and failures by each supervisor's exit status. */
const TRUTH = {
  lint: [40, 0],
  'unit-tests': [40, 8],
  release: [40, 10],
  backup: [40, 10],
  shard: [20, 10],
  'redacted-release': [1, 1],
};

const bytesOf = (name: string) =>
  readFileSync(new URL(`../../../../../e2e/fixtures/real-fleet/${name}.jsonl.gz`, import.meta.url));
const stream = gunzipSync(bytesOf('stream'))
  .toString()
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line).event);
const fileContext = (store, at?: number) =>
  new Context(store, { at, isUtc: true }, { now: () => Date.UTC(2027, 0) }, undefined);
const NEWEST_FIRST = { key: 'started', isReversed: false };
const list = (context, q: string, more = {}) =>
  QUESTIONS.runs.answer(context, { q, sort: NEWEST_FIRST, paths: [], offset: 0, limit: 500, ...more });
const ALL = { rangeMs: undefined };

describe('what reached the server', () => {
  const store = storeOf(stream, { ...LIMITS, segmentEvents: 100 });
  const context = fileContext(store);

  test.each(Object.entries(TRUTH))(
    '%s has its runs and failures in every view',
    async (id, [total, failed]) => {
      const q = `cell:${id}`;
      expect(list(context, q).counts).toMatchObject({ total, failed, running: 0, pending: 0 });
      expect(cell(context, { id }).counts).toEqual(list(context, q).counts);
      const lanes = timeline(context, {
        q: '',
        by: 'formation',
        opened: [],
        isPinned: false,
        offset: 0,
        limit: 99,
      }).lanes;
      expect(lanes.find(({ group }) => group.name === id).group).toMatchObject({
        runCount: total,
        failures: failed,
      });
      const incidents = attention(context, ALL).incidents.filter(({ members }) =>
        members.some((member) => member.name === id),
      );
      expect(incidents).toMatchObject(failed ? [{ count: failed }] : []);
      for (const incident of incidents) expect(list(context, printQuery(incident.q)).total).toBe(failed);
      const lines = (await runsCsv(context, { q, sort: NEWEST_FIRST, paths: [] }).text())
        .trim()
        .split('\r\n')
        .slice(1);
      expect([lines.length, lines.filter((line) => line.split(',')[2] === 'failed').length]).toEqual([
        total,
        failed,
      ]);
    },
  );

  test('the overview says that release broke when its spec changed, and that unit-tests is flaky', async () => {
    const { incidents } = attention(context, ALL);
    expect(incidents.map(({ headline, course }) => [headline, course])).toEqual([
      ['redacted-release exits 4', 'failing'],
      ['release exits 3 since its spec changed', 'failing'],
      ['shard exits 1 with spec 3ee6567819b7, and no other', 'failing'],
      [
        expect.stringMatching(
          /^backup got no secret: the supervisor’s variable for the secret is not set: DB_PASSWORD/,
        ),
        'flaky',
      ],
      ['unit-tests exits 1', 'flaky'],
    ]);
    expect(await failingNow(context, ALL)).toBe(3);
    expect(cell(context, { id: 'release' })).toMatchObject({
      recent: { newSpecs: [30] },
      specs: [{ counts: { total: 30, failed: 0 } }, { counts: { total: 10, failed: 10 } }],
    });
  });

  test('only the six runs that lost all word of their result are unknown', () => {
    expect(list(context, '').counts).toMatchObject({ total: 181, failed: 39, succeeded: 136, unknown: 6 });
  });

  test('inferred are the runs that lost their end, and the shards, which overlap', () => {
    expect(list(context, 'is:inferred -cell:shard').total).toBe(27);
    expect(list(context, 'is:inferred cell:shard').total).toBe(20);
  });

  test('each shard has its own events: the later, shorter one fails', () => {
    for (const { firstSeq, state, specHash, took } of list(context, 'cell:shard').rows) {
      const own = events(context, { q: '', scope: { run: firstSeq }, offset: 0, limit: 99 }).rows;
      expect(new Set(own.map(({ type }) => type)).size).toBe(own.length);
      expect([specHash.slice(0, 4), took < 200]).toEqual(
        state === 'failed' ? ['3ee6', true] : ['fef7', false],
      );
      for (const { seq } of own) expect(run(context, { seq }).run.firstSeq).toBe(firstSeq);
    }
  });

  test.each([
    ['exit:3', 10],
    ['cause:secret', 9],
    ['cell:shard duration:>200ms', 10],
    ['DB_PASSWORD', 9],
    ['data.correlation.tenantId:acme state:failed', 8],
    ['tenant:globex', 40],
    ['seq:15', 1],
    ['is:signed', 41],
    ['-type:destroyed', 32],
    ['data.exitCode:>0 OR cell:lint', 69],
  ])('%s finds %i runs', (q, total) => {
    expect(list(context, q).total).toBe(total);
  });

  test('a mistake is reported at its place in the query', () => {
    expect(list(context, 'cell:a data.exitCode:>x').problem).toMatchObject({ start: 21 });
  });

  test('a column of any path has each run’s values, and sorts', () => {
    const paths = ['data.correlation.tenantId', 'data.argv'];
    const { rows } = list(context, 'state:succeeded', { paths, sort: { key: paths[0], isReversed: false } });
    expect(rows[0].values[0]).toBe('acme');
    expect(rows.find(({ id }) => id === 'lint').values).toEqual(['globex', '/bin/sh -c true']);
  });

  test('before its spec changed, release was in no incident', () => {
    const at = cell(context, { id: 'release' }).specs[1].firstSeq - 1;
    expect(
      attention(fileContext(store, at), ALL).incidents.flatMap(({ members }) =>
        members.map(({ name }) => name),
      ),
    ).not.toContain('release');
  });
});

test('the supervisors’ own file, which lost nothing, has every result', async () => {
  const { store } = await openHistory(
    [new File([bytesOf('supervisor')], 'own.jsonl.gz')],
    LIMITS,
    async () => {},
  );
  expect(list(fileContext(store), '').counts).toMatchObject({ total: 181, failed: 39, succeeded: 142 });
});

test('repeated, the recording has that many times the runs, and no phantoms', () => {
  const shifted = (round: number) =>
    stream.map((event) =>
      JSON.stringify(event)
        .replace(/(?<="time":")[^"]+/g, (time) => new Date(Date.parse(time) + round * 10_000).toISOString())
        .replace(/(?<="id":")\w{4}/g, String(round).padStart(4, '0')),
    );
  const store = storeOf(Array.from({ length: 12 }, (_, round) => shifted(round)).flat(), LIMITS);
  expect(list(fileContext(store), '').counts).toMatchObject({
    total: 12 * 181,
    failed: 12 * 39,
    unknown: 12 * 6,
  });
  for (const key of ['started', 'duration', 'cell']) {
    for (const isReversed of [false, true]) {
      const seqsOf = (more) =>
        list(fileContext(store), '', { sort: { key, isReversed }, ...more }).rows.map(
          ({ firstSeq }) => firstSeq,
        );
      expect(seqsOf({ offset: 2, limit: 3 }), key).toEqual(seqsOf({ limit: 9999 }).slice(2, 5));
    }
  }
});
