import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { authority } from '../answers/authority/authority.ts';
import { breakdown } from '../answers/breakdown/breakdown.ts';
import { cells } from '../answers/cells/cells.ts';
import { events } from '../answers/events/events.ts';
import { unknownKeys } from '../answers/events/keys.ts';
import { completions } from '../answers/events/suggestions.ts';
import { explain } from '../answers/explain/explain.ts';
import { formations } from '../answers/formations/formations.ts';
import { jobs } from '../answers/jobs/jobs.ts';
import { network } from '../answers/network/network.ts';
import { attention } from '../answers/overview/overview.ts';
import { runs } from '../answers/runs/runs.ts';
import { secrets } from '../answers/secrets/secrets.ts';
import { faultStore, fileContextOf, fixture, realFleetStore, storeOf } from '../testing/contexts.ts';
import { narrowedBy, parseQuery } from './parse.ts';
import { printQuery } from './print.ts';
import { orProblem } from './query-error.ts';
import { findAllRuns } from './run-search.ts';
import { allOf, anyOf, exactly, named, not, phrase, term, valued } from './tree.ts';

const list = (q: string, key = 'state') => ({ q, sort: { key }, paths: [], offset: 0, limit: 500 });
const fixtureContext = (name: string) =>
  fileContextOf(
    storeOf(
      fixture(name)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).event),
    ),
  );
const withoutPlaces = (query) =>
  JSON.parse(
    JSON.stringify(query, (key, value) => (['start', 'end', 'valueStart'].includes(key) ? undefined : value)),
  );

describe('a query', () => {
  const awkward = fc.constantFrom(
    '"',
    '\\',
    '*',
    '?',
    ' ',
    '(',
    ')',
    '-',
    ':',
    '//',
    '..',
    'OR',
    'or',
    'İ',
    '\n',
    '=',
    '>',
    'a',
    '7',
  );
  const name = fc.oneof(
    fc.string({ unit: awkward }),
    fc.string({ unit: 'binary' }),
    fc.constant('Ab"'.repeat(334)),
  );
  const field = fc.oneof(fc.constantFrom('job', 'data.exitCode'), fc.string({ unit: awkward, minLength: 1 }));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc
        .tuple(fc.constantFrom(named, valued, exactly), field, name)
        .map(([make, key, value]) => make(key, value)),
      fc.string({ unit: awkward, maxLength: 6 }).map(phrase),
      tie('tree').map(not),
      fc
        .tuple(fc.constantFrom(allOf, anyOf), fc.array(tie('tree'), { minLength: 1, maxLength: 3 }))
        .map(([join, parts]) => join(...parts)),
    ),
  }));

  test('that is printed and then parsed is the same tree', { tags: ['property'] }, () => {
    fc.assert(
      fc.property(tree, (query) => {
        expect(withoutPlaces(parseQuery(printQuery(query)))).toEqual(withoutPlaces(query));
      }),
      seeded(2000),
    );
  });

  test.each([
    ['cell:"a"OR cell:b', '(cell:"a" OR cell:b) state:failed'],
    ['a or b', '(a OR b) state:failed'],
    ['NOT a', '-a state:failed'],
    ['a or', 'a (or) state:failed'],
    ['queue: full', '"queue:" full state:failed'],
    ['error: linker', '"error:" linker state:failed'],
  ])('%s keeps its meaning when it is narrowed', (typed, narrowed) => {
    expect(printQuery(narrowedBy(typed, term('state', 'failed')))).toBe(narrowed);
  });

  test('of the console’s own is never too long', () => {
    const context = fileContextOf(faultStore('long-names'));
    const [{ q, why, count }] = attention(context, {}).incidents;
    const ofNames = anyOf(...Array.from({ length: 12 }, (_, n) => named('job', String(n).padEnd(1000, 'x'))));
    expect(runs(context, list(printQuery(allOf(q, not(ofNames))))).total).toBe(count);
    expect(explain(context, { q: printQuery(why.explain) }).set.total).toBe(count);
  });
});

describe('on the CI fleet', () => {
  const context = fileContextOf(realFleetStore('ci-fleet'));
  const runsOf = (q: string) => findAllRuns(context, q).flat();

  test.each([
    'job:e2e',
    'pipeline:9148',
    'state:failed',
    'tenant:shop',
    'runner:r3',
    'branch:main state:failed',
    'exit:127',
    'is:topic',
  ])('%s finds the events and the cells of its runs', (q) => {
    const found = runsOf(q);
    const marks = found.flatMap(({ firstSeq }) => context.store.cells.runBeginningAt(firstSeq).record.marks);
    expect(found.length).toBeGreaterThan(0);
    expect([events(context, list(q)).total, authority(context, { q }).events]).toEqual([
      marks.length,
      marks.length,
    ]);
    const ofOneRun = `${q} cell:gh-*`;
    expect(cells(context, list(ofOneRun)).total).toBe(runsOf(ofOneRun).length);
  });

  test('a label works by its own name, in a filter, a column and a breakdown', () => {
    expect(runsOf('runner:r3')).toEqual(runsOf('label:runner=r3'));
    const question = { ...list('runner:r3 exit:127'), paths: ['runner', 'exit', 'runer'] };
    const { rows, unknownColumns } = runs(context, question);
    expect([rows[0].values, unknownColumns[0].nearest[0]]).toEqual([['r3', '127', ''], 'runner']);
    expect(breakdown(context, { list: 'runs', q: 'exit:127', by: 'runner' }).rows).toMatchObject([
      { text: 'r3', count: 24 },
    ]);
  });

  test('ids are values, and compare', () => {
    expect(breakdown(context, { list: 'runs', q: '', by: 'pipeline' }).spread).toBeUndefined();
    expect(
      breakdown(context, { list: 'events', q: '', by: 'data.correlation.externalRunId' }).spread,
    ).toBeUndefined();
    expect([runsOf('job:e2e pipeline:>=9148').length, runsOf('job:e2e pipeline:9100..9104').length]).toEqual([
      12, 5,
    ]);
  });

  test('Break down and Jobs take the share that failed of the same runs', () => {
    const [{ failed, decided }] = breakdown(context, { list: 'runs', q: 'job:backup-db', by: 'job' }).rows;
    const [{ counts }] = jobs(context, list('job:backup-db')).rows;
    expect([failed, decided, counts.total]).toEqual([counts.failed, counts.failed + counts.succeeded, 20]);
    expect(decided).toBeLessThan(20);
  });

  test('the counts above Cells are of the matches', () => {
    expect(cells(context, list('job:e2e')).counts).toEqual({ failed: 13, succeeded: 47 });
  });

  test('Explain leaves out what the filter itself says', () => {
    for (const q of ['label:runner=r3', 'runner:r3'])
      expect(explain(context, { q }).differences.map(({ name }) => name)).not.toContain('label runner');
  });

  test.each([
    ['brnch:main', 'branch'],
    ['status:failed', 'state'],
    ['exitCode:1', 'data.exitCode'],
  ])('%s gets a hint of %s', (q, nearest) => {
    expect(unknownKeys(context, { list: 'runs', q })[0].nearest).toContain(nearest);
  });

  test('a known key gets no hint, and the box offers it with its values', () => {
    expect(
      unknownKeys(context, { list: 'events', q: 'runner:r9 data.exitCode:7 job:x https://a.b/c' }),
    ).toEqual([]);
    expect(completions(context, { list: 'events', typed: 'runn' })).toContain('runner');
    expect(completions(context, { list: 'cells', field: 'runner', typed: '3' })).toEqual(['r3']);
  });

  test.each([
    [events, 'job:a seq:1..2..900', 10],
    [events, 'seq:9..2', 4],
    [runs, `exit:1 job:${'a'.repeat(200_000)}`, 7],
    [runs, 'job:a pipeline:>soon', 15],
    [runs, 'job:a data.exitCode:>x', 20],
    [cells, 'job:a type:started', 6],
    [formations, 'job:a', 0],
  ])('a term that cannot be applied says where it is: %#', (answer, q, start) => {
    expect(orProblem(() => answer(context, list(q))).problem.start).toBe(start);
  });

  test('what a row shows can be typed', () => {
    expect(events(context, list('job:deploy -deploy')).total).toBe(0);
    expect(runsOf('"exit 127"')).toHaveLength(24);
    expect(cells(context, list('e2e')).total).toBeGreaterThanOrEqual(60);
  });
});

test('a run’s earlier events come to match when it fails', () => {
  const all = runEvents({ cellId: 'build', at: Date.UTC(2026, 5, 1), exitCode: 2 });
  const store = storeOf(all.slice(0, 5));
  const totalAt = (at?: number) => events(fileContextOf(store, at), list('state:failed')).total;
  const before = totalAt();
  for (const event of all.slice(5))
    store.append({ seq: store.cursor + 1, text: JSON.stringify(event), value: event });
  expect([before, totalAt(), totalAt(5)]).toEqual([0, all.length, 0]);
});

test('a name in either letter case, or with İ, lists what was counted', () => {
  const context = fileContextOf(faultStore('job-case'));
  expect(runs(context, list(printQuery(named('job', 'build')))).total).toBe(4);
  const turkish = ['İzin yok', 'İzin yok'].flatMap((error, n) =>
    runEvents({ cellId: 'sync', at: Date.UTC(2026, 5, 1, n), artifact: { name: 'a', error } }),
  );
  const other = fileContextOf(storeOf(turkish));
  const [{ q, count }] = attention(other, {}).incidents;
  expect([count, runs(other, list(printQuery(q))).total]).toEqual([2, 2]);
});

describe('Secrets', () => {
  const context = fixtureContext('vault.jsonl');
  const { names, rows } = secrets(context, list(''));

  test('each card lists what it counts', () => {
    expect(names.length).toBeGreaterThan(2);
    expect(names.map(({ q }) => secrets(context, list(printQuery(q))).total)).toEqual(
      names.map(({ count }) => count),
    );
  });

  test('cause:secret finds every secret that a run could not get', () => {
    expect(secrets(context, list('cause:secret')).total).toBe(runs(context, list('cause:secret')).total);
  });

  test('a row is found by its words and by its job', () => {
    for (const { key, cell, failed } of rows.filter((row) => row.failed)) {
      const q = printQuery(allOf(phrase(failed.words), named('job', cell)));
      expect(secrets(context, list(q)).rows.map((row) => row.key)).toContain(key);
    }
  });
});

test('Network keeps a host’s packets when it is filtered by that host’s name', () => {
  const context = fixtureContext('traffic.jsonl');
  const hosts = network(context, list('', 'name')).rows.filter(({ via }) => via);
  expect(hosts.length).toBeGreaterThan(0);
  for (const { name, denied, allowed } of hosts)
    expect(network(context, list(name, 'name')).rows.find((row) => row.name === name)).toMatchObject({
      denied,
      allowed,
    });
});
