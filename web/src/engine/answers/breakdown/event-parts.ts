import { SIGNED_ENVELOPE } from '../../../cellos/event.ts';
import { verdictOf } from '../../../cellos/signatures/checks.ts';
import { countHits, EVERY_ROW, type Hits, hasRow } from '../../log/hits.ts';
import { actorAt, type EventRef, type Segment, seqAt, timeAt, valueAt } from '../../log/segment.ts';
import { FIELD_PATHS } from '../../query/event-query.ts';
import { findEvents } from '../../query/event-search.ts';
import { valueTexts } from '../../query/run-field.ts';
import { iso } from '../../query/run-fields.ts';
import { cached } from '../../state/cache.ts';
import { type Context, FORMATIONS, SIGNATURES } from '../../state/context.ts';
import { failedRows } from '../../state/failed-rows.ts';
import type { Store } from '../../state/store.ts';
import { byActor, byPath, byRow, type Counter } from './columns.ts';
import { type Count, sumOfTallies, type Tally, type Values } from './tally.ts';

/** The named fields that a breakdown of events offers, ahead of the events' JSON paths. */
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

function flagsOf(ref: EventRef, failed: Uint16Array): string[] {
  const { groups, groupCodes } = ref.segment;
  const isWrapped = groups[groupCodes[ref.row] as number]?.shape.slotsAt('data.event.type').length;
  const flags = hasRow(failed, ref.row) ? ['failure'] : [];
  if (actorAt(ref).isHuman) flags.push('human');
  if (isWrapped || valueAt(ref, 'type') === SIGNED_ENVELOPE) flags.push('signed');
  return flags;
}

const counterOf = cached((context, store: Store, field: string): Counter => {
  switch (field) {
    case 'who':
      return byActor;
    case 'cause': {
      const byCauses = byRow((ref) => store.causesAt(ref));
      return ({ segment }, failed, add) => byCauses({ segment, rows: failed }, failed, add);
    }
    case 'formation':
      context.dependOn(FORMATIONS);
      return byRow((ref) => formationsOf(context, ref));
    case 'is':
      return byRow(flagsOf);
    case 'signature':
      return byRow((ref) => [verdictOf(store.checks.at(ref))]);
    case 'time':
      // To the millisecond, as `time:` matches.
      return byRow((ref) => valueTexts(iso(timeAt(ref))));
    case 'seq':
      return byRow((ref) => [String(seqAt(ref))]);
    default:
      return byPath(FIELD_PATHS.get(field)?.[0] ?? field);
  }
});

/** Tallies a segment's `matched` rows, or all if undefined, except copies. `_checks` is only a cache key. */
const tallyOf = cached(
  (
    _,
    segment: Segment,
    matched: Uint16Array | undefined,
    counter: Counter,
    failed: Uint16Array,
    _checks: unknown,
  ): Tally => {
    const all = matched ?? EVERY_ROW.subarray(0, segment.length);
    const rows = segment.copies.size > 0 ? all.filter((row) => !segment.copies.has(row)) : all;
    const counts: Count[] = [];
    const failures = matched ? failed.filter((row) => hasRow(rows, row)) : failed;
    const valued = counter({ segment, rows }, failures, (value, count) =>
      counts.push({ value, count, failed: 0, decided: count }),
    );
    counter({ segment, rows: failures }, failures, (value, count) =>
      counts.push({ value, count: 0, failed: count, decided: 0 }),
    );
    return { counts, total: rows.length, valued };
  },
);

/** The events that match `q`, by their values of a lower-case field. Throws QueryError. */
export function eventValues(context: Context, q: string, field: string): Values {
  const found = findEvents(context, { q });
  const counter = counterOf(context, context.store, field);
  const isBySignature = field === 'signature';
  if (isBySignature) context.dependOn(SIGNATURES);
  const argumentsOf = ({ segment, rows }: Hits): Parameters<typeof tallyOf> => {
    // A query with a relative time gives new `rows` every second, so a full match uses `undefined` as its cache key.
    const matched = rows.length === segment.length ? undefined : rows;
    const checks = isBySignature && context.store.checks.rowsIn(segment);
    return [context, segment, matched, counter, failedRows(context, segment), checks];
  };
  const values = sumOfTallies(
    context,
    found,
    (hits) => tallyOf(...argumentsOf(hits)),
    (hits) => tallyOf.has(...argumentsOf(hits)),
  );
  return { ...values, copies: values.isCut || values.isPartial ? 0 : countHits(found.items) - values.total };
}
