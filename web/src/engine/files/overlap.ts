import { pushTo } from '../../lib/lists.ts';
import { contentOf, idOf } from './identity.ts';
import { eventOf, type Found } from './order.ts';

/** An event that is kept, and the files in which it was found. */
type Kept = { files: Set<number>; hasId: boolean };

function repeatsAmong(group: readonly Found[]): Found[] {
  const kept = new Map<string, Kept[]>();
  const events = group.map((found) => {
    const event = eventOf(found);
    return { found, event, id: idOf(event) };
  });
  const needsContent = events.some(({ id }) => id === undefined);
  // Among copies of an event, prefer to keep a copy with a `seq`, and then a copy with an id.
  const worth = ({ found, id }: (typeof events)[number]): number =>
    (found.seq === undefined ? 0 : 2) + (id === undefined ? 0 : 1);
  const repeats: Found[] = [];
  for (const { found, event, id } of events.sort((a, b) => worth(b) - worth(a))) {
    const keys = [id, needsContent ? contentOf(event) : undefined].filter((key) => key !== undefined);
    const isSame = ({ files, hasId }: Kept, key: string): boolean =>
      !files.has(found.file) && (key === id || id === undefined || !hasId);
    const [same] =
      found.seq === undefined
        ? keys.flatMap((key) => kept.get(key)?.find((one) => isSame(one, key)) ?? [])
        : [];
    if (same) {
      same.files.add(found.file);
      repeats.push(found);
      continue;
    }
    const one = { files: new Set([found.file]), hasId: id !== undefined };
    for (const key of keys) pushTo(kept, key, one);
  }
  return repeats;
}

/** The events with no `seq` to drop because another file has them. Repeats within a file stay, as in the stream. */
export async function repeatsOf(all: readonly Found[], pause: () => Promise<void>): Promise<Set<Found>> {
  const byTime = new Map<number | undefined, Found[]>();
  for (const found of all) {
    const time = found.instant?.millisecond;
    pushTo(byTime, time, found);
  }
  const repeats = new Set<Found>();
  for (const group of byTime.values()) {
    if (group.every(({ file }) => file === group[0]?.file)) continue;
    for (const found of repeatsAmong(group)) repeats.add(found);
    await pause();
  }
  return repeats;
}
