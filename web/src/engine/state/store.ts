import type { Cause } from '../../cellos/causes.ts';
import { NO_CAUSES } from '../../cellos/reading.ts';
import type { RunMark } from '../../cellos/runs/mark.ts';
import { type PackedSegment, pack, unpack } from '../intake/packed-segment.ts';
import { type Effect, entryOf } from '../log/entry.ts';
import type { Envelope } from '../log/envelope.ts';
import { identityOf } from '../log/identity.ts';
import type { Limits } from '../log/limits.ts';
import { Log } from '../log/log.ts';
import { missingIn, Ranges, type SeqRange } from '../log/ranges.ts';
import { type EventRef, eventAt, seqAt, textAt, timeAt } from '../log/segment.ts';
import { Arrivals } from './arrivals.ts';
import { CacheEntries } from './cache-entries.ts';
import { CellIndex } from './cell-index.ts';
import { CellStates } from './cell-states.ts';
import { Checks } from './checks.ts';
import { FormationIndex } from './formation-index.ts';
import type { Moment, RunChunk } from './run-index.ts';
import { Unrevoked } from './unrevoked.ts';

const SEGMENTS_PER_CHUNK = 4;

type Original = RunMark | { seq: number; step?: undefined };

/** One history: its events, and the state that they and the snapshots give. Events may come in any order. */
export class Store {
  readonly limits: Limits;
  readonly log: Log;
  /** The `seq`s that the server was asked for and lacks. In an `OldRange`, later `seq`s are also gaps until fetched. */
  readonly gaps = new Ranges();
  readonly unrevoked: Unrevoked = new Unrevoked(this.gaps, () => this.cells.settle());
  readonly cells: CellIndex;
  readonly cellStates: CellStates;
  readonly formations = new FormationIndex(this.gaps);
  readonly checks = new Checks();
  readonly arrivals = new Arrivals();
  readonly cacheEntries = new CacheEntries();
  /** The newest `seq` that the store has reached, by an event, a snapshot or a jump. Earlier events may be missing. */
  cursor = 0;
  /** The newest `seq` that has left the window. */
  evictedUpTo = 0;
  /** For each event's identity, the one copy that is applied to the state. An event may be stored several times. */
  readonly #originals = new Map<number | undefined, Original>();
  #trimmedUpTo = 0;

  constructor(limits: Limits) {
    this.limits = limits;
    this.log = new Log(limits);
    this.cells = new CellIndex(this.gaps, this.unrevoked, SEGMENTS_PER_CHUNK * limits.segmentEvents);
    this.cellStates = new CellStates(this.cells);
  }

  append(envelope: Envelope): void {
    const entry = entryOf(envelope);
    this.log.append(envelope.text, entry, this.#apply(entry));
    this.cursor = envelope.seq;
  }

  /** Adds older events, in order, from a range in which none is loaded. */
  insert(envelopes: readonly Envelope[]): void {
    const isBeforeWindow = ({ seq }: Envelope): boolean => seq <= this.evictedUpTo;
    for (const part of [envelopes.filter(isBeforeWindow), envelopes.filter((one) => !isBeforeWindow(one))])
      for (const packed of pack(part, this.limits.segmentEvents)) this.adopt(packed);
  }

  /** As `insert`, for events that are already packed. */
  adopt(packed: PackedSegment): void {
    const segment = unpack(packed, this.#apply);
    // Events older than the window are applied to the state, but not kept in the log.
    if (segment.firstSeq > this.evictedUpTo) this.log.insert(segment);
  }

  /** Adds all that the server has of a range. The rest of it is a gap. */
  fill(range: SeqRange, packed: PackedSegment | undefined): void {
    if (packed) this.adopt(packed);
    this.setGaps(range, missingIn(range, packed?.columns.seqs ?? []));
  }

  setGaps(range: SeqRange, missing: readonly SeqRange[]): void {
    this.gaps.remove(range);
    for (const gap of missing) this.gaps.add(gap);
  }

  keepWindow(): void {
    this.evictedUpTo = Math.max(this.evictedUpTo, this.log.evict() ?? 0);
    // Trimming visits every cell, so it waits until a twentieth of the window has passed.
    if (this.evictedUpTo - this.#trimmedUpTo <= this.log.count / 20) return;
    this.#trimmedUpTo = this.evictedUpTo;
    for (const [identity, { seq }] of this.#originals)
      if (seq <= this.evictedUpTo) this.#originals.delete(identity);
    this.gaps.forgetBefore(this.evictedUpTo + 1);
    this.arrivals.forgetBefore(this.evictedUpTo + 1);
    this.checks.forgetBefore(this.evictedUpTo + 1);
    this.cacheEntries.forgetUnused();
    this.trimCells();
  }

  /** Bounds what is kept of cells and formations that have no loaded event. */
  trimCells(): void {
    const [first, last] = [this.log.first(), this.log.upTo(this.cursor)];
    const firstLoaded = first ? seqAt(first) : this.cursor + 1;
    this.cells.trim(firstLoaded, this.limits.cells, last && timeAt(last));
    this.formations.trim(firstLoaded, this.limits.formations);
    this.unrevoked.settle();
  }

  /** Every run that has a loaded event, oldest first. */
  runs(moment: Moment): RunChunk[] {
    return this.cells.runChunks(moment, this.evictedUpTo + 1);
  }

  /** An event's mark. For a copy, the mark of the event that it repeats. */
  markAt(ref: EventRef): RunMark | undefined {
    this.cells.settle();
    if (!ref.segment.copies.has(ref.row)) return ref.segment.marks[ref.row];
    const original = this.#originals.get(identityOf(eventAt(ref)));
    return original?.step === undefined ? undefined : original;
  }

  /** Among the copies of an event, the one that counts, if it is loaded. */
  countedCopyOf(ref: EventRef): EventRef | undefined {
    const original = this.#originals.get(identityOf(eventAt(ref)));
    return original && this.log.find(original.seq);
  }

  /** Applies this copy, whose signature has verified, to the state in place of the copy that counted so far. */
  countVerifiedCopy(ref: EventRef): void {
    const entry = entryOf({ seq: seqAt(ref), value: JSON.parse(textAt(ref)) });
    if (entry.mark) entry.mark.verdict = 'verified';
    this.#applyOriginal(entry, this.#originals.get(entry.identity));
    this.log.revise(entry.seq, { isCopy: false, mark: entry.mark });
  }

  causesAt(ref: EventRef): readonly Cause[] {
    const own = ref.segment.causes.get(ref.row) ?? NO_CAUSES;
    return this.unrevoked.between(seqAt(ref), seqAt(ref)).length > 0 ? [...own, 'unrevoked'] : own;
  }

  /** Applies an event to the state, unless it is a copy of an earlier one. Returns whether it is a copy. */
  readonly #apply = (effect: Effect): boolean => {
    const twin = this.#originals.get(effect.identity);
    if (twin && twin.seq < effect.seq) return true;
    this.#applyOriginal(effect, twin);
    return false;
  };

  /** Applies an event to the state. `twin` is the copy of it that counted so far, which is undone. */
  #applyOriginal({ seq, identity, cellId = '', mark, formation }: Effect, twin: Original | undefined): void {
    if (twin) {
      this.log.revise(twin.seq, { isCopy: true });
      if (twin.step !== undefined) this.cells.remove(cellId, twin);
      if (formation) this.formations.remove(formation.id, twin.seq);
    }
    if (identity !== undefined) this.#originals.set(identity, mark ?? { seq });
    if (mark) this.cells.add(cellId, mark);
    if (formation) this.formations.add(formation.id, formation.mark);
  }
}
