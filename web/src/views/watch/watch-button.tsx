import { Bell, BellRing } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { Button } from '../../ui/controls.tsx';
import { useAtom } from '../../ui/use-atom.ts';
import { askPermission } from './permission.ts';
import { isSameWatch, MOST_WATCHES, stopWatching, type Watched, watches } from './watches.ts';

/** Starts or stops watching the filter in the address. `?watch` follows whether it is watched. */
export function WatchButton({ list, isDisabled }: { list: Watched['list']; isDisabled: boolean }): ReactNode {
  const watched = { list, q: useParam('q')?.trim() ?? '' };
  const all = useAtom(watches);
  const isWatched = all.some((one) => isSameWatch(one, watched));
  const isInAddress = useParam('watch') !== undefined;
  const isFile = useStatus((status) => status.connection === 'file');
  useEffect(() => {
    if (isInAddress !== isWatched) setParams({ watch: isWatched ? 1 : undefined }, { replace: true });
  }, [isInAddress, isWatched]);
  if (isFile) return null;
  const isFull = all.length >= MOST_WATCHES && !isWatched;
  const start = (): void => {
    watches.set([...all, watched]);
    void askPermission();
  };
  return (
    <Button
      icon={isWatched ? BellRing : Bell}
      aria-pressed={isWatched}
      disabled={!isWatched && (isDisabled || isFull)}
      title={
        isFull
          ? `A tab can keep ${MOST_WATCHES} watches. Stop one first`
          : `Get a desktop notification of new matching ${list}, while this tab is open`
      }
      onClick={isWatched ? () => stopWatching(watched) : start}
    >
      {isWatched ? 'Watching' : 'Watch'}
    </Button>
  );
}
