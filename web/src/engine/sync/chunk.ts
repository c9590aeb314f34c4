import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Packed } from '../intake/packing.ts';
import type { Envelope } from '../log/envelope.ts';
import { missingIn, partsWithin, Ranges, type SeqRange, sizeOf } from '../log/ranges.ts';

/** Up to this many jumps are confirmed with a page each. With more, the range that spans them is read again. */
const FEW_JUMPS = 3;

const keyOf = ({ from, to }: SeqRange): string => `${from}-${to}`;

/**
 * A part of history that is being read, and the ranges that it still lacks.
 * A socket that loses its broker goes on at a later `seq`, so its jump does not prove that the server has nothing
 * there. A jump within a page does, since a page is a single pull. So does the same jump on a second socket.
 */
export class Chunk {
  /** Sorted by `seq`. */
  readonly segments: PackedSegment[] = [];
  /** The range that the chunk covers. Its start moves up when the oldest segments are dropped to fit `mostBytes`. */
  readonly range: SeqRange;
  readonly missing = new Ranges();
  first: Envelope | undefined;
  /** The last event so far of the latest reply. Undefined if that reply has brought none. */
  last: Envelope | undefined;
  isCut = false;
  readonly #mostBytes: number;
  readonly #jumps: Set<string>;
  #bytes = 0;
  #expected = 0;

  constructor(wanted: readonly SeqRange[], mostBytes: number, areJumps = false) {
    for (const range of wanted) this.missing.add(range);
    this.#jumps = new Set(areJumps ? wanted.map(keyOf) : []);
    this.range = this.rest;
    this.#mostBytes = mostBytes;
  }

  /** From the first missing event to the last. Empty once the chunk is complete. */
  get rest(): SeqRange {
    return { from: this.missing.all[0]?.from ?? 1, to: this.missing.all.at(-1)?.to ?? 0 };
  }

  /** Whether to ask by page: few ranges are missing, and a socket has already jumped over the first of them. */
  get needsPage(): boolean {
    const { all } = this.missing;
    return all.length <= FEW_JUMPS && all[0] !== undefined && this.#jumps.has(keyOf(all[0]));
  }

  /** Resets for a new reply. Returns the range to ask for: `rest`, plus the next event unless that is past `upTo`. */
  nextRequest(upTo: number): { range: SeqRange; wanted: SeqRange[] } {
    const { from, to } = this.rest;
    this.last = undefined;
    this.#expected = from;
    return { range: { from, to: Math.min(upTo, to + 1) }, wanted: [...this.missing.all] };
  }

  /** Adds the next part of the reply. Returns how many events were new. */
  add({ segments, first, last }: Packed, isPage: boolean): number {
    if (!last || last.seq < this.#expected) return 0;
    let added = 0;
    const believes = (jump: SeqRange): boolean => {
      const isRepeated = this.#jumps.has(keyOf(jump));
      this.#jumps.add(keyOf(jump));
      return isPage || isRepeated;
    };
    const jumpTo = (seq: number): void => {
      for (const jump of partsWithin(this.missing.all, { from: this.#expected, to: seq - 1 }))
        if (believes(jump)) this.missing.remove(jump);
    };
    for (const packed of segments) {
      const { firstSeq, lastSeq, seqs, length } = packed.columns;
      const span = { from: firstSeq, to: lastSeq };
      jumpTo(firstSeq);
      this.#expected = lastSeq + 1;
      // Segments are immutable, so one with an unconfirmed jump inside is dropped and read again.
      if (length < sizeOf(span) && missingIn(span, seqs).map(believes).includes(false)) continue;
      this.missing.remove(span);
      this.#keep(packed);
      added += length;
    }
    jumpTo(last.seq);
    this.last = last;
    this.#expected = last.seq + 1;
    if (first && first.seq < (this.first?.seq ?? Infinity)) this.first = first;
    return added;
  }

  #keep(packed: PackedSegment): void {
    const { segments, range } = this;
    if (packed.columns.firstSeq < range.from) return;
    segments.push(packed);
    segments.sort((a, b) => a.columns.firstSeq - b.columns.firstSeq);
    this.#bytes += packed.columns.bytes;
    while (this.#bytes > this.#mostBytes && segments.length > 1) {
      this.#bytes -= segments.shift()?.columns.bytes ?? 0;
      range.from = segments[0]?.columns.firstSeq ?? range.from;
      this.missing.remove({ from: 0, to: range.from - 1 });
      this.isCut = true;
    }
  }
}
