import { CELL_PREFIX } from '../../../cellos/event.ts';
import {
  DNS_KINDS,
  type DnsNote,
  dnsNoteOf,
  type Refresh,
  refreshesOf,
} from '../../../cellos/network/refresh.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { eventAt, seqAt } from '../../log/segment.ts';
import { scoped, treeOf } from '../../query/asked.ts';
import { eventsTest, searchIn } from '../../query/event-search.ts';
import { anyOf, isEverything, type Query, valued } from '../../query/tree.ts';
import { cached, readInTime, type SoFar } from '../../state/cache.ts';
import { type Context, GAPS, MOMENT, RUNS } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

export const ofKinds = (kinds: readonly string[]): Query =>
  anyOf(...kinds.map((kind) => valued('type', CELL_PREFIX + kind)));

const DNS_EVENTS = ofKinds(DNS_KINDS);

export interface TraceHead {
  /** The `seq` of the trace's first event, which identifies it. */
  seq: number;
  cell: string;
  runId: string | undefined;
  hostname: string;
  /** Events were missed during its run. */
  hasGap: boolean;
}

/** All that one run reported of one hostname. */
export interface Trace extends TraceHead {
  seqs: number[];
  refreshes: Refresh[];
}

/** A DNS event about a hostname, with the cell that reported it. */
interface CellNote {
  note: DnsNote;
  cell: string;
  mark: RunMark | undefined;
}

const reportsIn = weakMemo(({ segment, rows }: Hits): CellNote[] =>
  [...rows].flatMap((row) => {
    const event = eventAt({ segment, row });
    const note = segment.copies.has(row) ? undefined : dnsNoteOf(seqAt({ segment, row }), event);
    return note && event.cellId !== undefined ? [{ note, cell: event.cellId, mark: segment.marks[row] }] : [];
  }),
);

/** A trace is of one run and one hostname. The run id stands in for a run that is not loaded. */
const traceKeyOf = ({ note, cell, mark }: CellNote): string =>
  `${mark?.run?.first.seq ?? JSON.stringify([cell, note.runId])} ${note.hostname}`;

/** A trace is the same object until it changes, so it can be a cache key. */
const traceOf = cached((_, { note, cell }: CellNote, notes: DnsNote[], hasGap: boolean): Trace => {
  const { seq, runId, hostname } = note;
  const seqs = notes.map((own) => own.seq);
  return { seq, cell, runId, hostname, hasGap, seqs, refreshes: refreshesOf(notes) };
});

const tracesAmong = cached((context, store: Store, parts: readonly (readonly CellNote[])[]): Trace[] => {
  const { at = Infinity } = context;
  store.cells.settle();
  for (const dependency of [MOMENT, RUNS, GAPS]) context.dependOn(dependency);
  return Array.from(groupedBy(joined(parts), traceKeyOf).values(), (reports) => {
    const first = reports[0] as CellNote;
    const run = first.mark?.run;
    const hasGap = store.gaps.hasBetween(
      run?.first.seq ?? first.note.seq,
      Math.min(at, run?.destroyed?.seq ?? at),
    );
    const notes = reports.map(({ note }) => note);
    return traceOf(context, first, notes, hasGap);
  });
});

function allTraces(context: Context, cell: string | undefined): SoFar<Trace> {
  const found = searchIn(context, scoped(DNS_EVENTS, { cell })).hits(context.at, context.budget());
  const reports = readInTime(found.items, reportsIn, reportsIn.has, context.budget());
  return {
    items: tracesAmong(context, context.store, reports.items),
    isPartial: found.isPartial || reports.isPartial,
  };
}

/** Whole traces, of which any event matches `q`. Throws QueryError. */
export function tracesOf(context: Context, q: string, cell?: string): SoFar<Trace> {
  const all = allTraces(context, cell);
  if (isEverything(treeOf(q))) return all;
  const { test, isPartial } = eventsTest(context, q);
  return { items: all.items.filter(({ seqs }) => test(seqs)), isPartial: all.isPartial || isPartial };
}

export function headOf({ seq, cell, runId, hostname, hasGap }: Trace): TraceHead {
  return { seq, cell, runId, hostname, hasGap };
}
