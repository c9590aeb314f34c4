import { CELL_PREFIX } from '../../../cellos/event.ts';
import {
  DNS_KINDS,
  type DnsNote,
  dnsNoteOf,
  type Refresh,
  refreshesOf,
} from '../../../cellos/network/refresh.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { pushTo } from '../../../lib/push-to.ts';
import type { Hits } from '../../log/hits.ts';
import { eventAt, seqAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { searchIn } from '../event-search.ts';
import { type ItemsSoFar, narrowed } from '../runs/filter.ts';
import { joined } from '../runs/search.ts';

/** The query for events of any of these kinds. */
export function ofKinds(kinds: readonly string[]): string {
  return kinds.map((kind) => `type:"${CELL_PREFIX}${kind}"`).join(' OR ');
}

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

const reportsKnown = new WeakMap<Hits, Report[]>();

function reportsIn({ segment, rows }: Hits): Report[] {
  return [...rows].flatMap((row) => {
    const event = eventAt({ segment, row });
    const note = segment.copies.has(row) ? undefined : dnsNoteOf(seqAt({ segment, row }), event);
    return note && event.cellId !== undefined ? [{ note, cell: event.cellId, mark: segment.marks[row] }] : [];
  });
}

/** The reports of each run and hostname. Those whose run is not held go by their run id. */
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
const tracesKnown = new WeakMap<Report, Trace>();

function traceOf({ store, at = Infinity }: Context, reports: readonly Report[]): Trace {
  const first = reports[0] as Report;
  const { note, cell, mark } = first;
  const end = Math.min(at, mark?.run?.destroyed?.seq ?? at);
  const hasGap = store.gaps.hasBetween(mark?.run?.first.seq ?? note.seq, end);
  const known = tracesKnown.get(first);
  if (known?.seqs.length === reports.length && known.hasGap === hasGap) return known;
  const notes = reports.map((report) => report.note);
  const { seq, runId, hostname } = note;
  const trace = {
    seq,
    cell,
    runId,
    hostname,
    hasGap,
    seqs: notes.map((own) => own.seq),
    refreshes: refreshesOf(notes),
  };
  tracesKnown.set(first, trace);
  return trace;
}

const lastOf = weakMemo((_: Store): { stamp?: string; items: Trace[] } => ({ items: [] }));

function allTraces(context: Context, cell: string | undefined): ItemsSoFar<Trace> {
  const { store, at } = context;
  const found = searchIn(context, DNS_EVENTS, cell === undefined ? undefined : { cell }).hits(
    at,
    context.budget(),
  );
  const isOutOfTime = context.budget();
  const parts: Report[][] = [];
  for (const hits of found.all.toReversed()) {
    if (!reportsKnown.has(hits) && isOutOfTime()) break;
    const reports = reportsKnown.get(hits) ?? reportsIn(hits);
    reportsKnown.set(hits, reports);
    parts.push(reports);
  }
  const reports = joined(parts.reverse());
  const last = lastOf(store);
  const span = [reports.length, reports[0]?.note.seq, reports.at(-1)?.note.seq];
  const stamp = JSON.stringify([cell, at, span, store.cells.revision(), store.gaps.version]);
  if (last.stamp !== stamp) last.items = Array.from(groupsOf(reports), (own) => traceOf(context, own));
  last.stamp = stamp;
  return { items: last.items, isPartial: found.isPartial || parts.length < found.all.length };
}

/** Whole traces, of which any event matches `q`. Throws QueryError. */
export function tracesOf(context: Context, q: string, cell?: string): ItemsSoFar<Trace> {
  return narrowed(context, q, allTraces(context, cell), ({ seqs }) => seqs);
}

export function headOf({ seq, cell, runId, hostname, hasGap }: Trace): TraceHead {
  return { seq, cell, runId, hostname, hasGap };
}
