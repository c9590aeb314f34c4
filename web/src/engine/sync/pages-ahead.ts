import type { PackedPage } from '../intake/packing.ts';
import type { SeqRange } from '../state/ranges.ts';

const keyOf = ({ from, to }: SeqRange): string => `${from}-${to}`;

/** Asks for pages before they are needed, so that the server, the link and the store work at once. */
export class PagesAhead {
  readonly #fetch: (range: SeqRange) => Promise<PackedPage>;
  #asked = new Map<string, Promise<PackedPage>>();

  constructor(fetch: (range: SeqRange) => Promise<PackedPage>) {
    this.#fetch = fetch;
  }

  /** Has these pages on their way, and forgets any others. */
  expect(ranges: readonly SeqRange[]): void {
    this.#asked = new Map(ranges.map((range) => [keyOf(range), this.take(range)]));
    // A failure is reported by whoever takes the page.
    for (const page of this.#asked.values()) page.catch(() => {});
  }

  take(range: SeqRange): Promise<PackedPage> {
    const page = this.#asked.get(keyOf(range)) ?? this.#fetch(range);
    this.#asked.delete(keyOf(range));
    return page;
  }
}
