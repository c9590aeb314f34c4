const FRAME_START = '{"event":';
const frameEnd = (seq: number): string => `,"seq":${seq}}`;

/** A stored message, as the bytes of its WebSocket frame; none if the server cannot parse it. */
export interface Entry {
  seq: number;
  frame: Buffer;
}

export function isReadable({ frame }: Entry): boolean {
  return frame.length > 0;
}

export function eventOf({ seq, frame }: Entry): Buffer {
  return frame.subarray(FRAME_START.length, -frameEnd(seq).length);
}

/** Stands in for the JetStream stream: numbered events, of which the oldest can be dropped. */
export class EventStream {
  readonly #frames: Buffer[] = [];
  #dropped = 0;
  readonly #watchers = new Set<() => void>();

  get lastSeq(): number {
    return this.#dropped + this.#frames.length;
  }

  append(json: string | undefined): number {
    const seq = this.#dropped + this.#frames.length + 1;
    this.#frames.push(Buffer.from(json === undefined ? '' : FRAME_START + json + frameEnd(seq)));
    for (const watcher of this.#watchers) watcher();
    return seq;
  }

  read(since: number, limit: number): Entry[] {
    const start = Math.max(0, since - this.#dropped);
    const firstSeq = this.#dropped + start + 1;
    return this.#frames.slice(start, start + limit).map((frame, index) => ({ seq: firstSeq + index, frame }));
  }

  trim(firstSeqKept: number): void {
    this.#dropped += this.#frames.splice(0, firstSeqKept - 1 - this.#dropped).length;
  }

  /** Calls `watcher` on every append, until the returned function is called. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }
}
