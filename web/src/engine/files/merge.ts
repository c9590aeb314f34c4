import { pushTo } from '../../lib/lists.ts';
import { contentOf, idOf } from './identity.ts';
import {
  compareInstants,
  eventOf,
  type Found,
  forwards,
  instantOf,
  mayFollow,
  type Placed,
} from './order.ts';
import { repeatsOf } from './overlap.ts';

export interface Merged {
  /** In order, each with its `seq` in the merged history. */
  events: { seq: number; text: string }[];
  /** Events that were left out because their own file has another event with that `seq`. */
  clashes: Found[];
  /** How many were left out because another file has them too. */
  overlap: number;
  /** Some event's `seq` is not the one that its file gave it. */
  isRenumbered: boolean;
}

function isSameEvent(a: Found, b: Found): boolean {
  if (a.text === b.text) return true;
  const [one, other] = [eventOf(a), eventOf(b)];
  if (one.type === '' || one.time !== other.time) return false;
  return (idOf(one) ?? contentOf(one)) === (idOf(other) ?? contentOf(other));
}

const firstTimeOf = (file: readonly Found[]): number =>
  file.slice(0, 1).map((found) => eventOf(found).time)[0] ?? 0;

/** Keeps one event per `seq`. A file that contradicts earlier ones is from another stream, so its `seq`s are unset. */
function takeNumbered(
  files: readonly Found[][],
  merged: Merged,
): { bySeq: Map<number, Found>; files: Found[][] } {
  const bySeq = new Map<number, Found>();
  const taken = files.map((file) => {
    const own = new Map<number, Found>();
    const distinct = file.filter((found) => {
      if (found.seq === undefined) return true;
      const first = own.get(found.seq);
      if (!first) own.set(found.seq, found);
      else if (!isSameEvent(first, found)) merged.clashes.push(found);
      return !first;
    });
    if ([...own].some(([seq, found]) => !isSameEvent(bySeq.get(seq) ?? found, found))) {
      merged.isRenumbered = true;
      return distinct.map((found) => ({ ...found, seq: undefined }));
    }
    const fresh = distinct.filter(({ seq }) => seq === undefined || !bySeq.has(seq));
    merged.overlap += distinct.length - fresh.length;
    for (const found of fresh) if (found.seq !== undefined) bySeq.set(found.seq, found);
    return fresh;
  });
  return { bySeq, files: taken };
}

/**
 * Returns one list, in which the events of `files` that have no `seq` are merged into `numbered` by time. If such an
 * event's time is missing or too coarse (`mayFollow`), it stays after the event that precedes it in its file.
 */
export function interleave<Event extends Placed>(
  numbered: readonly Event[],
  files: readonly Event[][],
): Event[] {
  const bare: Event[] = [];
  const followers = new Map<Event, Event[]>();
  const ordered: Event[] = [];
  for (const file of files) {
    let leader: Event | undefined;
    const leading: Event[] = [];
    for (const found of file) {
      if (found.seq !== undefined || !mayFollow(found.instant, leader?.instant)) {
        leader = found;
        if (found.seq === undefined) bare.push(found);
      } else if (!leader) leading.push(found);
      else pushTo(followers, leader, found);
    }
    for (const found of leading) ordered.push(found);
  }
  bare.sort((a, b) => compareInstants(a.instant, b.instant));
  const add = (found: Event): void => {
    ordered.push(found);
    for (const follower of followers.get(found) ?? []) ordered.push(follower);
  };
  let next = 0;
  for (const found of numbered) {
    while (compareInstants(bare[next]?.instant, found.instant) < 0) add(bare[next++] as Event);
    add(found);
  }
  for (const found of bare.slice(next)) add(found);
  return ordered;
}

/** Gives each event its final `seq`. To make room for bare events, all later numbers shift alike, so gaps are kept. */
function number(ordered: readonly Found[], merged: Merged): void {
  const leading = ordered.findIndex(({ seq }) => seq !== undefined);
  let last = Math.max(0, (ordered[leading]?.seq ?? 0) - leading - 1);
  let shift = 0;
  for (const { seq, text } of ordered) {
    last = Math.max(last + 1, seq === undefined ? 0 : seq + shift);
    if (seq !== undefined) shift = last - seq;
    merged.events.push({ seq: last, text });
  }
  merged.isRenumbered ||= shift > 0;
}

/** Makes one history of the events of several files, whatever the order of the files or of their lines. */
export async function merge(given: readonly Found[][], pause: () => Promise<void>): Promise<Merged> {
  const merged: Merged = { events: [], clashes: [], overlap: 0, isRenumbered: false };
  const oldestFirst = given.map(forwards).sort((a, b) => firstTimeOf(a) - firstTimeOf(b));
  const { bySeq, files } = takeNumbered(oldestFirst, merged);
  const numbered = [...bySeq].sort(([a], [b]) => a - b).map(([, found]) => found);
  const all = files.flat();
  let repeats = new Set<Found>();
  if (numbered.length < all.length) {
    // Numbered events were parsed without their times, which are needed only here.
    for (const [index, found] of all.entries()) {
      found.instant ??= instantOf(eventOf(found));
      if (index % 1000 === 0) await pause();
    }
    if (files.length > 1) repeats = await repeatsOf(all, pause);
  }
  merged.overlap += repeats.size;
  number(
    interleave(
      numbered,
      files.map((file) => file.filter((found) => !repeats.has(found))),
    ),
    merged,
  );
  return merged;
}
