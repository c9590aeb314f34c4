import { atom } from 'nanostores';
import { objectOf, parseJson } from '../../cellos/json.ts';
import { currentParam, currentPath } from '../../client/address.ts';

export interface Watched {
  list: 'events' | 'runs';
  q: string;
}

/** The engine keeps only a few searches up to date, and the view needs one too. */
export const MOST_WATCHES = 3;
const STORED = 'cellctl_watches';

export const isSameWatch = (a: Watched, b: Watched): boolean => a.list === b.list && a.q === b.q;

function watchedOf(value: unknown): Watched[] {
  const { list, q } = objectOf(value);
  return (list === 'events' || list === 'runs') && typeof q === 'string' ? [{ list, q: q.trim() }] : [];
}

/** The watch that the address names, and those that this tab had before a reload. */
function atLoad(): Watched[] {
  const named = currentParam('watch') !== undefined && {
    list: currentPath().slice(1),
    q: currentParam('q') ?? '',
  };
  const all = [parseJson(sessionStorage.getItem(STORED) ?? '[]'), named].flat().flatMap(watchedOf);
  return all
    .filter((one, index) => all.findIndex((it) => isSameWatch(it, one)) === index)
    .slice(-MOST_WATCHES);
}

export const watches = atom<readonly Watched[]>(atLoad());
watches.subscribe((all) => sessionStorage.setItem(STORED, JSON.stringify(all)));

export function stopWatching(watched: Watched): void {
  watches.set(watches.get().filter((one) => !isSameWatch(one, watched)));
}
