const SLAB_BYTES = 1 << 20;
const FRAME_START = '{"event":';
const frameEnd = (seq: number): string => `,"seq":${seq}}`;

/** A stored message, as the bytes of its WebSocket frame; none if the server cannot parse it. */
export interface Entry {
  seq: number;
  frame: Buffer;
}

/** Frames packed end to end, off the JavaScript heap, so that millions cost the collector nothing. */
interface Slab {
  bytes: Buffer;
  seqs: number[];
  ends: number[];
}

export function isReadable({ frame }: Entry): boolean {
  return frame.length > 0;
}

export function eventOf({ seq, frame }: Entry): Buffer {
  return frame.subarray(FRAME_START.length, -frameEnd(seq).length);
}

/** Stands in for the JetStream stream: numbered events, of which the oldest can be dropped. */
export class EventStream {
  #slabs: Slab[] = [];
  #firstSeq = 1;
  #lastSeq = 0;
  readonly #watchers = new Set<() => void>();

  get lastSeq(): number {
    return this.#lastSeq;
  }

  append(json: string | undefined): number {
    const seq = ++this.#lastSeq;
    const frame = json === undefined ? '' : FRAME_START + json + frameEnd(seq);
    const slab = this.#slabWithRoom(Buffer.byteLength(frame));
    const start = slab.ends.at(-1) ?? 0;
    slab.ends.push(start + slab.bytes.write(frame, start));
    slab.seqs.push(seq);
    for (const watcher of this.#watchers) watcher();
    return seq;
  }

  read(since: number, limit: number): Entry[] {
    const after = Math.max(since, this.#firstSeq - 1);
    const entries: Entry[] = [];
    const first = Math.max(
      0,
      this.#slabs.findLastIndex(({ seqs }) => (seqs[0] ?? 0) <= after),
    );
    for (const { bytes, seqs, ends } of this.#slabs.slice(first, first + limit + 1)) {
      for (let i = seqs.findLastIndex((seq) => seq <= after) + 1; i < seqs.length; i++) {
        entries.push({ seq: seqs[i] ?? 0, frame: bytes.subarray(ends[i - 1] ?? 0, ends[i]) });
        if (entries.length === limit) return entries;
      }
    }
    return entries;
  }

  trim(firstSeqKept: number): void {
    this.#firstSeq = Math.max(this.#firstSeq, Math.min(firstSeqKept, this.#lastSeq + 1));
    this.#slabs = this.#slabs.filter(({ seqs }) => (seqs.at(-1) ?? 0) >= this.#firstSeq);
  }

  /** Calls `watcher` on every append, until the returned function is called. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  #slabWithRoom(size: number): Slab {
    const last = this.#slabs.at(-1);
    if (last && (last.ends.at(-1) ?? 0) + size <= last.bytes.length) return last;
    const slab: Slab = { bytes: Buffer.allocUnsafeSlow(Math.max(size, SLAB_BYTES)), seqs: [], ends: [] };
    this.#slabs.push(slab);
    return slab;
  }
}
