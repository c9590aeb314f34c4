import type { Cause } from '../../cellos/causes.ts';
import { readEvent } from '../../cellos/event.ts';
import { formationIdOf, phaseMarkOf } from '../../cellos/formation.ts';
import { NO_CAUSES, readingOf } from '../../cellos/reading.ts';
import { markOf } from '../../cellos/run.ts';
import type { Envelope } from '../envelope.ts';
import type { Limits } from '../limits.ts';
import { Log } from '../log/log.ts';
import { type Place, seqAt } from '../log/segment.ts';
import type { LogEntry } from '../log/segment-builder.ts';
import { CellBook } from './cell-book.ts';
import { Census } from './census.ts';
import { FormationBook } from './formation-book.ts';
import { Ranges, type SeqRange } from './ranges.ts';
import { Unrevoked } from './unrevoked.ts';

/** One history: its events, and the state that they and the snapshots give. Events may come in any order. */
export class Store {
  readonly limits: Limits;
  readonly log: Log;
  /** Events that were missed and could not be fetched. */
  readonly gaps = new Ranges();
  readonly cells = new CellBook(this.gaps);
  readonly census = new Census(this.cells);
  readonly formations = new FormationBook(this.gaps);
  readonly unrevoked = new Unrevoked(this.gaps);
  /** The newest `seq` accounted for. */
  cursor = 0;
  /** The newest `seq` that has left the window. */
  evictedUpTo = 0;
  #trimmedUpTo = 0;

  constructor(limits: Limits) {
    this.limits = limits;
    this.log = new Log(limits);
  }

  append(envelope: Envelope): void {
    this.log.append(this.#apply(envelope));
    this.cursor = envelope.seq;
  }

  /** Adds older events, in order, from a range in which none is held. */
  insert(envelopes: readonly Envelope[]): void {
    const entries = envelopes.map((envelope) => this.#apply(envelope));
    // What falls before the window still counts for the state.
    this.log.insert(entries.filter(({ seq }) => seq > this.evictedUpTo));
  }

  /** Says what is missing in a range, in place of what was said of it before. */
  setGaps(range: SeqRange, missing: readonly SeqRange[]): void {
    if (missing.length === 0 && !this.gaps.hasBetween(range.from - 1, range.to)) return;
    this.gaps.remove(range);
    for (const gap of missing) this.gaps.add(gap);
    this.cells.reconsider();
    for (const entry of this.cells.entries.values()) this.unrevoked.notice(entry, false);
  }

  keepWindow(): void {
    this.evictedUpTo = Math.max(this.evictedUpTo, this.log.evict() ?? 0);
    // Trimming visits every cell, so it waits until a twentieth of the window has passed.
    if (this.evictedUpTo - this.#trimmedUpTo < this.log.count / 20) return;
    this.#trimmedUpTo = this.evictedUpTo;
    this.trimCells();
  }

  trimCells(): void {
    const first = this.log.first();
    const firstHeld = first ? seqAt(first) : this.cursor + 1;
    this.unrevoked.forgetBefore(firstHeld);
    this.cells.trim(firstHeld, this.limits.endedCells);
  }

  causesAt(place: Place): readonly Cause[] {
    const own = place.segment.causes.get(place.row) ?? NO_CAUSES;
    return this.unrevoked.between(seqAt(place), seqAt(place)).length > 0 ? [...own, 'unrevoked'] : own;
  }

  #apply({ seq, text, value }: Envelope): LogEntry {
    const event = readEvent(value);
    const reading = readingOf(event);
    const { step, phase } = reading.type ?? {};
    if (step && event.cellId !== undefined) {
      const entry = this.cells.add(event.cellId, markOf(seq, step, event, reading.actor));
      this.unrevoked.notice(entry, step === 'granted');
    } else if (phase) {
      const id = formationIdOf(event);
      if (id !== undefined) this.formations.add(id, phaseMarkOf(seq, phase, event));
    }
    return { seq, text, event, reading };
  }
}
