import { firstIndex } from '../../lib/sorted.ts';

const PRECISION_MS = 5000;

/** When live events arrived at the console. The server does not say when it stored an event. */
export class Arrivals {
  /** Each batch is a range of `seq` that arrived within `PRECISION_MS` after its `time`. */
  readonly #batches: { from: number; to: number; time: number }[] = [];

  note(from: number, to: number, time: number): void {
    const last = this.#batches.at(-1);
    if (last && last.to + 1 === from && time - last.time < PRECISION_MS) last.to = to;
    else this.#batches.push({ from, to, time });
  }

  timeOf(seq: number): number | undefined {
    const batch = this.#batches[this.#firstReaching(seq)];
    return batch && batch.from <= seq ? batch.time : undefined;
  }

  /** `before` is the last `seq` known to have arrived before `time`, and `since` the first that may have come later. */
  around(time: number): { before: number; since: number } {
    const batches = this.#batches;
    const index = firstIndex(batches.length, (at) => (batches[at]?.time ?? 0) + PRECISION_MS > time);
    return { before: batches[index - 1]?.to ?? 0, since: batches[index]?.from ?? Infinity };
  }

  forgetBefore(seq: number): void {
    this.#batches.splice(0, this.#firstReaching(seq));
  }

  #firstReaching(seq: number): number {
    return firstIndex(this.#batches.length, (at) => (this.#batches[at]?.to ?? 0) >= seq);
  }
}
