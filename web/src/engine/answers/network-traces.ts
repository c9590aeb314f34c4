import { type DnsNote, dnsNoteOf, type Refresh, refreshesOf } from '../../cellos/network/refresh.ts';
import { eventAt, seqAt } from '../log/segment.ts';
import { narrowed } from './run-filter.ts';
import { ledgerOf, type Reckoning } from './run-ledger.ts';
import type { Scene } from './scene.ts';

export const DNS_EVENTS = 'type:".dns_authority_" OR type:".dns_resolution"';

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

const reckon = ledgerOf<DnsNote, Trace>({
  q: DNS_EVENTS,
  noteOf: (place) => dnsNoteOf(seqAt(place), eventAt(place)),
  itemsOf(cell, { run, notes }, hasGapBetween) {
    const { runId, seq: firstSeq } = notes[0];
    const hasGap = hasGapBetween(run?.first.seq ?? firstSeq, run?.destroyed?.seq);
    const byHost = new Map<string, DnsNote[]>();
    for (const note of notes) {
      if (byHost.get(note.hostname)?.push(note) === undefined) byHost.set(note.hostname, [note]);
    }
    return [...byHost].map(([hostname, own]) => {
      const seqs = own.map(({ seq }) => seq);
      return { seq: seqs[0] ?? 0, cell, runId, hostname, hasGap, seqs, refreshes: refreshesOf(own) };
    });
  },
});

/** Whole traces, of which any event matches `q`. Throws QueryError. */
export function tracesOf(scene: Scene, q: string, cell?: string): Reckoning<Trace> {
  return narrowed(scene, q, reckon(scene, cell), ({ seqs }) => seqs);
}

export function headOf({ seq, cell, runId, hostname, hasGap }: Trace): TraceHead {
  return { seq, cell, runId, hostname, hasGap };
}
