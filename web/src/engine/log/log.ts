import type { RunMark } from '../../cellos/runs/mark.ts';
import { firstIndex } from '../../lib/sorted.ts';
import type { ParsedEvent } from './entry.ts';
import type { Limits } from './limits.ts';
import { type EventRef, rowsUpTo, type Segment } from './segment.ts';
import { SEGMENT_BYTES, SegmentBuilder } from './segment-builder.ts';

/** The loaded events, in `seq` order. */
export class Log {
  count = 0;
  bytes = 0;
  readonly #limits: Limits;
  #sealed: readonly Segment[] = [];
  #all: readonly Segment[] | undefined;
  #open = new SegmentBuilder();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** All segments, oldest first, including the open segment. Returns the same array until the log changes. */
  segments(): readonly Segment[] {
    this.#all ??= this.#open.length > 0 ? [...this.#sealed, this.#open.build()] : this.#sealed;
    return this.#all;
  }

  /** Adds an event that is newer than all others. */
  append(text: string, entry: ParsedEvent, isCopy: boolean): void {
    const { bytes } = this.#open;
    this.#open.add(text, entry, isCopy);
    this.count++;
    this.#all = undefined;
    this.bytes += this.#open.bytes - bytes;
    if (this.#open.length >= this.#limits.segmentEvents || this.#open.bytes >= SEGMENT_BYTES) this.seal();
  }

  /** Closes the open segment, so that missed events can later be inserted after it. */
  seal(): void {
    if (this.#open.length === 0) return;
    this.#sealed = [...this.#sealed, this.#open.build()];
    this.#all = undefined;
    this.#open = new SegmentBuilder();
  }

  /** Adds a segment that falls between two others, before the first or after the last. */
  insert(segment: Segment): void {
    this.#sealed = this.#sealed.toSpliced(this.#indexPast(this.#sealed, segment.firstSeq), 0, segment);
    this.count += segment.length;
    this.#all = undefined;
    this.bytes += segment.bytes;
  }

  /** Sets an event's mark and whether it is a copy. Replaces its segment, so caches keyed by the segment miss. */
  revise(seq: number, { isCopy, mark }: { isCopy: boolean; mark?: RunMark }): void {
    if (seq > (this.#sealed.at(-1)?.lastSeq ?? 0)) this.seal();
    const ref = this.find(seq);
    if (!ref) return;
    const { segment, row } = ref;
    const copies = new Set(segment.copies);
    if (isCopy) copies.add(row);
    else copies.delete(row);
    const revised = { ...segment, marks: segment.marks.with(row, mark), copies };
    this.#sealed = this.#sealed.with(this.#indexPast(this.#sealed, seq) - 1, revised);
    this.#all = undefined;
  }

  /** Drops the oldest segments until the log fits its window. Returns the last `seq` that was dropped. */
  evict(): number | undefined {
    let lastSeq: number | undefined;
    while (this.count > this.#limits.events || this.bytes > this.#limits.bytes) {
      const [oldest] = this.#sealed;
      if (!oldest) break;
      this.#sealed = this.#sealed.slice(1);
      this.count -= oldest.length;
      this.#all = undefined;
      this.bytes -= oldest.bytes;
      lastSeq = oldest.lastSeq;
    }
    return lastSeq;
  }

  first(): EventRef | undefined {
    const segment = this.#sealed[0] ?? this.segments()[0];
    return segment && { segment, row: 0 };
  }

  /** The newest loaded event that is not after `seq`. */
  upTo(seq: number): EventRef | undefined {
    const segments = seq <= (this.#sealed.at(-1)?.lastSeq ?? 0) ? this.#sealed : this.segments();
    const segment = segments[this.#indexPast(segments, seq) - 1];
    return segment && { segment, row: rowsUpTo(segment, seq) - 1 };
  }

  find(seq: number): EventRef | undefined {
    const ref = this.upTo(seq);
    return ref?.segment.seqs[ref.row] === seq ? ref : undefined;
  }

  #indexPast(segments: readonly Segment[], seq: number): number {
    return firstIndex(segments.length, (index) => (segments[index]?.firstSeq ?? 0) > seq);
  }
}
