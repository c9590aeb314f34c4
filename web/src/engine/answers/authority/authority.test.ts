import { expect, test } from 'vitest';
import { countHits } from '../../log/hits.ts';
import { searchIn } from '../../query/event-search.ts';
import { printQuery } from '../../query/print.ts';
import { findRuns } from '../../query/run-search.ts';
import { allOf } from '../../query/tree.ts';
import { Context } from '../../state/context.ts';
import { contextOf, recordedStore, SMALL, storeOf } from '../../testing/contexts.ts';
import { authority, MOST_ROWS } from './authority.ts';

const by = (path: string, kind = 'lifecycle.v1.started', data = {}) => ({
  source: `principal://${path}`,
  type: `dev.cellos.events.cell.${kind}`,
  data,
});
const rowsOf = (answer) => Object.values(answer.sections).flatMap(({ rows }) => rows);

const AGENT = 'operator/alice/delegate/agent';
const EVENTS = [
  by('operator/alice', 'lifecycle.v1.started', { cellId: 'a' }),
  by(`${AGENT}?scope=tool:get`, 'lifecycle.v1.started', { cellId: 'b' }),
  by(`${AGENT}?scope=tool:logs`, 'authz.v1.rejected'),
  by(`${AGENT}/delegate/sub?scope=tool:get&scope=tool:apply`, 'lifecycle.v1.destroyed', {
    cellId: 'c',
    outcome: 'failed',
  }),
  by('operator/bob/delegate/agent?scope=tool:get'),
  by('operator/__proto__'),
  by('operator/a%20%22b%22*'),
  by('operator/'),
  by('nobody'),
  { authid: 'svc', authclaims: '{"dlg_depth":9,"delegator":"dora"}' },
  { source: 'cellos-supervisor' },
];

test('chains form a tree, and a row counts its delegates too', () => {
  const [alice, agent, sub] = authority(contextOf(storeOf(EVENTS)), { q: '' }).sections.principals.rows;
  expect(alice).toMatchObject({
    name: 'alice',
    findings: [],
    counts: { events: 4, runs: 3, refused: 1, failed: 1 },
  });
  expect(agent).toMatchObject({ depth: 1, scopes: ['tool:get', 'tool:logs'], widened: [] });
  expect(sub).toMatchObject({ depth: 2, widened: ['tool:apply'], findings: ['scope'] });
});

test.each([
  ['', undefined],
  ['', 3],
  ['type:started OR type:rejected', undefined],
])('with q=%j at %s, every count is what its link finds', (q, at) => {
  const context = contextOf(storeOf(EVENTS), at);
  const answer = authority(context, { q });
  expect(rowsOf(answer).length).toBeGreaterThan(1);
  for (const row of rowsOf(answer)) {
    for (const [measure, term] of Object.entries(answer.terms)) {
      const link = printQuery(allOf(row.q, term.q));
      const found =
        term.path === '/runs'
          ? findRuns(context, link).parts.flat().length
          : countHits(searchIn(context, link).hits(at).items);
      expect(found, link).toBe(row.counts[measure]);
    }
  }
});

test('a link leaves out another chain that has the same names', () => {
  const store = storeOf([by('operator/alice'), by('platform/Alice'), by('platform/Alice')]);
  const rows = rowsOf(authority(contextOf(store), { q: '' }));
  const foundBy = (q) => countHits(searchIn(contextOf(store), printQuery(q)).hits().items);
  expect(Object.fromEntries(rows.map(({ kind, q }) => [kind, foundBy(q)]))).toEqual({
    operator: 1,
    platform: 2,
  });
});

test('the running totals equal a fresh count as events come and leave', () => {
  const limits = { ...SMALL, events: 20 };
  const store = storeOf([], limits);
  const all = [...EVENTS, ...EVENTS, ...EVENTS.slice(0, 2), ...Array(25).fill(EVENTS[4])];
  for (const [index, value] of all.entries()) {
    store.append({ seq: index + 1, text: JSON.stringify(value), value });
    store.keepWindow();
    const fresh = storeOf(all.slice(0, index + 1), limits);
    expect(authority(contextOf(store), { q: '' })).toEqual(authority(contextOf(fresh), { q: '' }));
  }
});

test('out of time it answers in part, and finishes when asked again', () => {
  const store = storeOf(Array(100).fill(EVENTS[0]));
  let time = 0;
  const ask = () =>
    authority(new Context(store, { at: undefined, isUtc: true }, { now: () => (time += 100) }, 0), { q: '' });
  const answers = Array.from({ length: 6 }, ask);
  expect(answers[0].isPartial).toBe(true);
  expect(answers[5].isPartial).toBe(false);
  expect(rowsOf(answers[5])[0].counts.events).toBe(100);
});

test('rows are bounded, keep trouble and the other roots, and say how many are left out', () => {
  const many = Array.from({ length: 400 }, (_, at) => by(`operator/a/delegate/d${at}`));
  const store = storeOf([...many, by('operator/a/delegate/zed', 'authz.v1.rejected'), by('operator/z')]);
  const { rows, omitted } = authority(contextOf(store), { q: '' }).sections.principals;
  expect([rows.length, omitted]).toEqual([MOST_ROWS, 403 - MOST_ROWS]);
  expect([rows[1].name, rows.at(-1).name]).toEqual(['zed', 'z']);
});

test('the real programs name no principal', () => {
  const answer = authority(contextOf(recordedStore()), { q: '' });
  expect(answer.sections.sources.rows.map(({ name }) => name)).toContain('cellos-supervisor');
  expect(rowsOf(answer)).toEqual(answer.sections.sources.rows);
});

test('a run counts whether or not it started or its end was seen, and a copy does not', () => {
  const refusal = { ...by('operator/a', 'admission.v1.rejected'), id: 'once' };
  const store = storeOf([
    by('operator/a', 'command.v1.completed', { cellId: 'end-lost', exitCode: 1 }),
    by('operator/a', 'lifecycle.v1.destroyed', { cellId: 'never-started', outcome: 'failed' }),
    refusal,
    refusal,
  ]);
  expect(rowsOf(authority(contextOf(store), { q: '' }))).toMatchObject([
    { counts: { events: 3, runs: 2, failed: 2, refused: 1 } },
  ]);
  expect(authority(contextOf(store), { q: '-is:copy' })).toMatchObject({ countsRuns: false, events: 3 });
});
