type BySubject = WeakMap<object, unknown[]>;

/**
 * One store's `cached` values, by function and by subject: the object, such as a segment, that a value is cached on.
 * A value can refer to an older subject, and so on. WeakMaps would keep that chain alive, so unused entries expire.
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
