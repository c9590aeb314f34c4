import { readEvent } from '../../cellos/event.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Limits } from '../log/limits.ts';
import { Store } from '../state/store.ts';
import { type Merged, merge } from './merge.ts';
import { compareInstants, type Found, type Instant, instantOf, mayFollow } from './order.ts';
import type { Saved } from './unwrap.ts';

export const EVENTS_PER_TURN = 1000;

/** Awaited now and then, with the share of the work that is done. */
export type Progress = (share: number) => Promise<void>;

function append(store: Store, envelope: Envelope): void {
  const { cursor } = store;
  if (cursor > 0 && envelope.seq > cursor + 1) store.gaps.add({ from: cursor + 1, to: envelope.seq - 1 });
  store.append(envelope);
}

/** Makes one store of the events of some files. */
export class Collector {
  count = 0;
  bareCount = 0;
  readonly #limits: Limits;
  readonly #files: Found[][] = [];
  /** Filled as the events come, for as long as they are all numbered and in order, or one bare file in order. */
  #store: Store | undefined;
  #latest: Instant | undefined;

  constructor(limits: Limits) {
    this.#limits = limits;
    this.#store = new Store(limits);
  }

  add(file: number, line: number, { seq, text, value }: Saved): void {
    const instant = seq === undefined ? instantOf(readEvent(value)) : undefined;
    this.#files[file] ??= [];
    this.#files[file].push({ file, line, seq, text, instant });
    const countInFile = this.#files[file].length;
    this.count++;
    if (seq === undefined) this.bareCount++;
    const store = this.#store;
    if (!store) return;
    const follows = mayFollow(instant, this.#latest);
    const isInOrder =
      seq === undefined
        ? this.bareCount === this.count &&
          countInFile === this.count &&
          (follows || compareInstants(this.#latest, instant) <= 0)
        : this.bareCount === 0 && seq > store.cursor;
    if (!follows) this.#latest = instant;
    if (isInOrder) append(store, { seq: seq ?? this.count, text, value });
    else this.#store = undefined;
  }

  async finish(progress: Progress): Promise<Omit<Merged, 'events'> & { store: Store }> {
    if (this.#store) return { store: this.#store, clashes: [], overlap: 0, isRenumbered: false };
    const { events, ...merged } = await merge(Object.values(this.#files), () => progress(0));
    const store = new Store(this.#limits);
    for (const [index, { seq, text }] of events.entries()) {
      append(store, { seq, text, value: JSON.parse(text) });
      if (index % EVENTS_PER_TURN === 0) await progress(index / events.length);
    }
    return { ...merged, store };
  }
}
