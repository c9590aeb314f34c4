import { CELL_PREFIX } from '../../../cellos/event.ts';
import {
  DNS_KINDS,
  type DnsNote,
  dnsNoteOf,
  type Refresh,
  refreshesOf,
} from '../../../cellos/network/refresh.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { pushTo } from '../../../lib/push-to.ts';
import type { Hits } from '../../log/hits.ts';
import { eventAt, seqAt } from '../../log/segment.ts';
import { treeOf } from '../../query/asked.ts';
import { eventsTest, searchIn } from '../../query/event-search.ts';
import type { Query } from '../../query/tree.ts';
import { anyOf, isEverything, valued } from '../../query/tree.ts';
import type { SoFar } from '../../state/cache.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { GAPS, MOMENT, RUNS } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

/** The query for events of any of these kinds. */
export const ofKinds = (kinds: readonly string[]): Query =>
  anyOf(...kinds.map((kind) => valued('type', CELL_PREFIX + kind)));

const DNS_EVENTS = ofKinds(DNS_KINDS);

export interface TraceHead {
  /** Its first event, which tells it from all others. */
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

/** An event about a name, with the cell that reported it. */
interface Report {
  note: DnsNote;
  cell: string;
  mark: RunMark | undefined;
}

const reportsIn = weakMemo(({ segment, rows }: Hits): Report[] =>
  [...rows].flatMap((row) => {
    const event = eventAt({ segment, row });
    const note = segment.copies.has(row) ? undefined : dnsNoteOf(seqAt({ segment, row }), event);
    return note && event.cellId !== undefined ? [{ note, cell: event.cellId, mark: segment.marks[row] }] : [];
  }),
);

/** The reports of each run and hostname. Those whose run is not loaded go by their run id. */
function groupsOf(reports: readonly Report[]): Iterable<Report[]> {
  const groups = new Map<string, Report[]>();
  for (const report of reports) {
    const { note, cell, mark } = report;
    const key = `${mark?.run?.first.seq ?? JSON.stringify([cell, note.runId])} ${note.hostname}`;
    pushTo(groups, key, report);
  }
  return groups.values();
}

/** A trace is the same object until it changes, so what was computed from it still holds. */
const traceOf = cached((_, { note, cell }: Report, reports: readonly Report[], hasGap: boolean): Trace => {
  const notes = reports.map((report) => report.note);
  const { seq, runId, hostname } = note;
  return {
    seq,
    cell,
    runId,
    hostname,
    hasGap,
    seqs: notes.map((own) => own.seq),
    refreshes: refreshesOf(notes),
  };
});

const tracesAmong = cached((context, store: Store, parts: readonly (readonly Report[])[]): Trace[] => {
  const { at = Infinity } = context;
  store.cells.settle();
  for (const dependency of [MOMENT, RUNS, GAPS]) context.dependOn(dependency);
  return Array.from(groupsOf(joined(parts)), (reports) => {
    const first = reports[0] as Report;
    const run = first.mark?.run;
    const hasGap = store.gaps.hasBetween(
      run?.first.seq ?? first.note.seq,
      Math.min(at, run?.destroyed?.seq ?? at),
    );
    return traceOf(context, first, reports, hasGap);
  });
});

function allTraces(context: Context, cell: string | undefined): SoFar<Trace> {
  const search = searchIn(context, DNS_EVENTS, cell === undefined ? undefined : { cell });
  const found = search.hits(context.at, context.budget());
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
