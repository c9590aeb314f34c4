import type { News } from '../../engine/answers/watch/news.ts';

/** A notice waits for a lull in the matches, but only so long. */
const FIRST = { lullMs: 1500, longestWaitMs: 5000 };
const UPDATE = { lullMs: 5000, longestWaitMs: 30_000 };
/** Matches that are closer together than this are one flood. */
const FLOOD_GAP_MS = 10_000;
const MOST_HEADLINES = 3;

export interface Gathered extends News {
  /** It brings the flood's notice up to date, and should not call for attention again. */
  isUpdate: boolean;
}

interface Flood extends News {
  lastAt: number;
  /** When the flood began, or its last notice was given. */
  waitsSince: number;
  told: number;
}

/** Gathers one watch's matches, so that a flood is one notice. */
export class Gatherer {
  #flood: Flood | undefined;

  /** Call it about once a second, with or without news. It gives a notice when one is due. */
  add({ count, latest }: News, now: number): Gathered | undefined {
    const last = this.#flood;
    if (last && last.told === last.count && now - last.lastAt >= FLOOD_GAP_MS) this.#flood = undefined;
    if (count > 0) {
      this.#flood ??= { count: 0, latest: [], lastAt: now, waitsSince: now, told: 0 };
      this.#flood.count += count;
      this.#flood.latest = [...this.#flood.latest, ...latest].slice(-MOST_HEADLINES);
      this.#flood.lastAt = now;
    }
    const flood = this.#flood;
    if (!flood || flood.told === flood.count) return undefined;
    const isUpdate = flood.told > 0;
    const { lullMs, longestWaitMs } = isUpdate ? UPDATE : FIRST;
    if (now - flood.lastAt < lullMs && now - flood.waitsSince < longestWaitMs) return undefined;
    flood.told = flood.count;
    flood.waitsSince = now;
    return { count: flood.count, latest: flood.latest, isUpdate };
  }
}
