type BySubject = WeakMap<object, unknown[]>;

/**
 * The entries of every `cached` function, for one store. An entry can refer to older subjects, whose entries
 * refer to older ones still. WeakMaps alone would keep that chain alive, so unused entries are dropped.
 */
export class CacheEntries {
  #recent = new Map<object, BySubject>();
  #older = new Map<object, BySubject>();

  of<CacheEntry>(cache: object, subject: object): CacheEntry[] {
    const recent = this.#recent.get(cache) ?? new WeakMap();
    let entries = recent.get(subject);
    if (!entries) {
      entries = this.#older.get(cache)?.get(subject) ?? [];
      this.#recent.set(cache, recent.set(subject, entries));
    }
    return entries as CacheEntry[];
  }

  /** Forgets the subjects that have not been asked about since the last call. */
  forgetUnused(): void {
    [this.#older, this.#recent] = [this.#recent, new Map()];
  }
}
