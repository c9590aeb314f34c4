type BySubject = WeakMap<object, unknown[]>;

/**
 * The entries of every `cached` function, for one history. An entry can refer to older subjects, whose own
 * entries refer to older ones still. That chain would outgrow the window, so entries that go unused are let go.
 */
export class CacheEntries {
  #recent = new Map<object, BySubject>();
  #older = new Map<object, BySubject>();

  of<Entry>(cache: object, subject: object): Entry[] {
    const recent = this.#recent.get(cache) ?? new WeakMap();
    let entries = recent.get(subject);
    if (!entries) {
      entries = this.#older.get(cache)?.get(subject) ?? [];
      this.#recent.set(cache, recent.set(subject, entries));
    }
    return entries as Entry[];
  }

  /** Forgets the subjects that have not been asked about since the last call. */
  forgetUnused(): void {
    [this.#older, this.#recent] = [this.#recent, new Map()];
  }
}
