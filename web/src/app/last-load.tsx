import { type ReactNode, useState } from 'react';
import { objectOf, parseJson, textOf } from '../cellos/json.ts';
import { currentPath, navigate, setParams } from '../client/address.ts';
import { engineStatus } from '../client/status.ts';
import { Notice } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { droppedKeys } from '../views/evidence/dropped.ts';
import { source } from '../views/manifest/source.ts';
import { chosenFiles } from '../views/widgets/open-file.tsx';

const STORED = 'cellctl_last_load';

const stored = objectOf(parseJson(sessionStorage.getItem(STORED) ?? '{}'));
const [loadEntry] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
/** A reload or Back, as opposed to an address that the reader chose. */
const isSameAddress = loadEntry?.type !== 'navigate';
const closed = isSameAddress ? textOf(stored.closed) : undefined;

function remember(): void {
  const { file, connection } = engineStatus.get();
  // The files of the command line are opened again by every load.
  const history = file?.name === chosenFiles.get() ? file?.name : undefined;
  const manifest = source.get().text.trim() && (source.get().file?.name ?? 'the manifest');
  const last = {
    closed: [history, droppedKeys.get()?.name, manifest].filter(Boolean).join(', '),
    hadFile: history !== undefined,
    signedOutAt: connection === 'signed-out' ? location.pathname + location.search : undefined,
  };
  sessionStorage.setItem(STORED, JSON.stringify(last));
}

/** Corrects the address for what the last load left. Call it while the link's token is still in the address. */
export function resumeFromLastLoad(): void {
  addEventListener('pagehide', remember);
  const signedOutAt = textOf(stored.signedOutAt);
  // A printed link always leads to the overview.
  if (signedOutAt && location.href.startsWith(`${location.origin}/#sess=`))
    navigate(location.origin + signedOutAt + location.hash, { replace: true });
  if (!isSameAddress || !stored.hadFile) return;
  // A seq of the file would name another event in the history that is shown now.
  if (currentPath().startsWith('/runs/')) navigate('/runs', { replace: true });
  setParams({ at: undefined, event: undefined }, { replace: true });
}

export function ClosedByReload(): ReactNode {
  const [isDismissed, setDismissed] = useState(false);
  if (!closed || isDismissed) return null;
  return (
    <Notice tone="warn" title={`Reloading closed ${visible(closed)}.`} onDismiss={() => setDismissed(true)}>
      The browser keeps no copy of what you open here.
    </Notice>
  );
}
