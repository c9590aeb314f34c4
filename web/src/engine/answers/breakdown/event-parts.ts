import { SIGNED_ENVELOPE } from '../../../cellos/event.ts';
import { verdictOf } from '../../../cellos/signatures/checks.ts';
import { countHits, EVERY_ROW, hasRow } from '../../log/hits.ts';
import { actorAt, type EventRef, type Segment, seqAt, valueAt } from '../../log/segment.ts';
import { FIELD_PATHS } from '../../query/event-query.ts';
import { findEvents } from '../../query/event-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { FORMATIONS, SIGNATURES } from '../../state/context.ts';
import { failedRows } from '../../state/failed-rows.ts';
import type { Store } from '../../state/store.ts';
import { byActor, byPath, byRow, type Counter } from './columns.ts';
import type { Part, Values } from './value-counter.ts';
import { ValueCounter } from './value-counter.ts';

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

function formationsOf(context: Context, ref: EventRef): string[] {
  const id = valueAt(ref, 'data.cellid');
  if (id !== undefined) {
    const cell = {
      id,
      specId: valueAt(ref, 'data.specid'),
      firstSeq: ref.segment.marks[ref.row]?.run?.first.seq ?? seqAt(ref),
    };
    return [...new Set(context.formationsOf(cell).map(({ name }) => name))];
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
      context.dependOn(FORMATIONS);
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

const countersOf = cached((context, _: Store, field: string) => counterOf(context, field));

/** `failed` and `_checks` are cache keys, as they can change for a segment. No `matched` means every row. */
const partOf = cached(
  (
    _,
    segment: Segment,
    matched: Uint16Array | undefined,
    counter: Counter,
    failed: Uint16Array,
    _checks: unknown,
  ): Part =>
    (add) => {
      const all = matched ?? EVERY_ROW.subarray(0, segment.length);
      const rows = segment.copies.size > 0 ? all.filter((row) => !segment.copies.has(row)) : all;
      const selection = {
        segment,
        rows,
        failed: matched ? failed.filter((row) => hasRow(rows, row)) : failed,
      };
      return { total: rows.length, valued: counter(selection, add) };
    },
);

const MOST_VALUES = 250_000;
/** The page shows one breakdown at a time, so only the last is kept. */
const valueCounterOf = cached((_, __: Store, _field: string) => new ValueCounter(MOST_VALUES));

/** The events that match `q`, by their values of a lower-case field. Throws QueryError. */
export function eventValues(context: Context, q: string, field: string): Values {
  const { items, isPartial } = findEvents(context, { q });
  const counter = countersOf(context, context.store, field);
  const isBySignature = field === 'signature';
  if (isBySignature) context.dependOn(SIGNATURES);
  const parts = items.map(({ segment, rows }) => {
    // A query with a relative time is run anew every second. Segments that match entirely then keep their cache
    // key.
    const matched = rows.length === segment.length ? undefined : rows;
    const checks = isBySignature && context.store.checks.rowsIn(segment);
    return partOf(context, segment, matched, counter, failedRows(context, segment), checks);
  });
  const values = valueCounterOf(context, context.store, field);
  const progress = values.update(parts, context.budget());
  const { distinct, total, valued } = values;
  return {
    commonest: (limit) => values.commonest(limit),
    counts: () => values.counts(),
    distinct,
    total,
    valued,
    copies: progress === 'whole' ? countHits(items) - total : 0,
    isCut: progress === 'full',
    isPartial: isPartial || progress === 'late',
  };
}
