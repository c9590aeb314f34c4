import { SIGNED_ENVELOPE } from '../../../cellos/event.ts';
import { verdictOf } from '../../../cellos/signatures/checks.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import type { Hits } from '../../log/hits.ts';
import { countHits } from '../../log/hits.ts';
import { actorAt, type EventRef, rowsUpTo, type Segment, valueAt } from '../../log/segment.ts';
import { FIELD_PATHS } from '../../query/event-query.ts';
import type { Context } from '../../state/context.ts';
import { searchAllIn } from '../event-search.ts';
import { byActor, byPath, byRow, type Counter, type Selection } from './columns.ts';
import type { Matches, Part } from './value-counter.ts';

/** The fields of events that are not paths. */
export const EVENT_FIELDS = [
  'type',
  'cell',
  'cause',
  'who',
  'formation',
  'spec',
  'run',
  'is',
  'signature',
  'seq',
];

function formationsOf({ store, at }: Context, ref: EventRef): string[] {
  const id = valueAt(ref, 'data.cellid');
  if (id !== undefined) {
    const cell = { id, specId: valueAt(ref, 'data.specid') };
    return [...new Set(store.formations.formationsOf(cell, at).map(({ name }) => name))];
  }
  const name = valueAt(ref, 'data.formationname');
  return name === undefined ? [] : [name];
}

function flagsOf(ref: EventRef, isFailed: boolean): string[] {
  const { groups, groupCodes } = ref.segment;
  const isWrapped = groups[groupCodes[ref.row] as number]?.shape.slotsAt('data.event.type').length;
  const flags = isFailed ? ['failure'] : [];
  if (actorAt(ref).isHuman) flags.push('human');
  if (isWrapped || valueAt(ref, 'type') === SIGNED_ENVELOPE) flags.push('signed');
  return flags;
}

function counterOf(context: Context, field: string): Counter {
  switch (field) {
    case 'who':
      return byActor;
    case 'cause': {
      const byCauses = byRow((segment, row) => context.store.causesAt({ segment, row }));
      return (selection, add) => byCauses({ ...selection, rows: selection.failed }, add);
    }
    case 'formation':
      return byRow((segment, row) => formationsOf(context, { segment, row }));
    case 'is':
      return byRow((segment, row, isFailed) => flagsOf({ segment, row }, isFailed));
    case 'signature': {
      const { checks } = context.store;
      return byRow((segment, row) => [verdictOf(checks.at({ segment, row }))]);
    }
    case 'seq':
      return byRow(({ seqs }, row) => [String(seqs[row])]);
    default:
      return byPath(FIELD_PATHS.get(field)?.[0] ?? field);
  }
}

let checkings = 0;
const numberOfChecking = weakMemo((_: object) => ++checkings);

/** Changes when a field's values may have, although the events have not. */
function stampOf({ store, at }: Context, field: string, segment: Segment): string {
  if (field === 'formation') return `${store.formations.membershipVersion} ${at} `;
  return field === 'signature' ? `${numberOfChecking(store.checks.rowsIn(segment))} ` : '';
}

const rowsWithCause = weakMemo(({ causes, copies }: Segment) =>
  Uint16Array.from([...causes.keys()].filter((row) => !copies.has(row))).sort(),
);

function selectionOf({ segment, rows: matched }: Hits, unrevoked: readonly number[]): Selection {
  const rows = segment.copies.size > 0 ? matched.filter((row) => !segment.copies.has(row)) : matched;
  let failed = rowsWithCause(segment);
  if (unrevoked.length > 0)
    failed = Uint16Array.from(
      new Set([...failed, ...unrevoked.map((seq) => rowsUpTo(segment, seq) - 1)]),
    ).sort();
  if (rows.length === segment.length) return { segment, rows, failed };
  const isCounted = (row: number): boolean =>
    rows[firstIndex(rows.length, (at) => (rows[at] as number) >= row)] === row;
  return { segment, rows, failed: failed.filter(isCounted) };
}

/** The events that match `q`, to be counted by a lower-case field. Throws QueryError. */
export function eventParts(context: Context, q: string, field: string): Matches {
  const { store, at } = context;
  const { all, isPartial } = searchAllIn(context, q).hits(at, context.budget());
  const counter = counterOf(context, field);
  const hasUnrevoked = store.unrevoked.between(1, store.cursor).length > 0;
  const parts = all.map((hits): Part => {
    const { segment, rows } = hits;
    const unrevoked = hasUnrevoked ? store.unrevoked.between(segment.firstSeq, segment.lastSeq) : [];
    return {
      // A search by the clock is made anew every few seconds, and most of its segments match as before.
      key: rows.length === segment.length ? segment : hits,
      stamp: stampOf(context, field, segment) + unrevoked.join(),
      count(add) {
        const selection = selectionOf(hits, unrevoked);
        return { total: selection.rows.length, valued: counter(selection, add) };
      },
    };
  });
  return { parts, count: countHits(all), isPartial };
}
