import { Keyboard, Search } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useAddress, useAt, useParam, useSeqParam } from '../client/address.ts';
import { seqOf } from '../client/history-request.ts';
import { useFailingNow } from '../client/range.ts';
import { useStatus } from '../client/status.ts';
import { count } from '../lib/words.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Button, IconButton } from '../ui/controls.tsx';
import { keyOf } from '../ui/keys.ts';
import { useShortcuts } from '../ui/shortcuts.ts';
import { visible } from '../ui/text.ts';
import { useAtom } from '../ui/use-atom.ts';
import { useListener } from '../ui/use-listener.ts';
import { ChangesPanel } from '../views/changes/changes-panel.tsx';
import { Inspector } from '../views/inspector/inspector.tsx';
import { WatchBar } from '../views/watch/watch-bar.tsx';
import { watches } from '../views/watch/watches.ts';
import { Awaited, useIsAwaited } from '../views/widgets/awaited.tsx';
import { openFile } from '../views/widgets/open-file.tsx';
import { Banners } from './banners.tsx';
import { Gate } from './gate.tsx';
import { Help } from './help.tsx';
import { Indicator } from './indicator.tsx';
import { ClosedByReload } from './last-load.tsx';
import { Palette } from './palette.tsx';
import { type Route, RoutedView, useRoute } from './routes.tsx';
import { Scrubber } from './scrubber.tsx';
import { Sidebar } from './sidebar.tsx';
import { useIsMomentAwaited } from './travel.ts';
import { TravelBanner } from './travel-banner.tsx';
import './shell.css';
import './short-window.css';

const useIsStale = (): boolean =>
  useStatus(({ connection, fault }) => connection !== 'live' && connection !== 'file' && fault !== undefined);

function Title({ route: { section, id } }: { route: Route }): null {
  const failures = useFailingNow();
  const isStale = useIsStale();
  const at = useAt();
  const written = useParam('at');
  const caveat =
    at === undefined ? isStale && 'not live' : `at ${seqOf(written) === undefined ? '' : '#'}${written}`;
  const name = [id === undefined ? section?.name : visible(id), caveat, 'CellOS'].filter(Boolean).join(' · ');
  useEffect(() => {
    document.title = failures > 0 ? `(${count(failures)}) ${name}` : name;
  }, [failures, name]);
  return null;
}

/** A view that takes files itself has already claimed the event. */
function takeFiles(event: DragEvent): void {
  if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  if (event.type === 'drop') void openFile(event.dataTransfer.files);
}

function Main({ route }: { route: Route }): ReactNode {
  const hasHistory = useStatus((status) => status.historyId !== 0);
  const isMomentAwaited = useIsMomentAwaited();
  const isRunAwaited = useIsAwaited(route.section?.path === '/runs' ? seqOf(route.id) : undefined);
  if (route.section?.standsAlone) return <RoutedView route={route} />;
  if (!hasHistory) return <Gate />;
  if (isMomentAwaited || isRunAwaited) return <Awaited what={isMomentAwaited ? 'this moment' : 'this run'} />;
  return <RoutedView route={route} />;
}

function Side({ inspected }: { inspected: number | undefined }): ReactNode {
  const isMomentAwaited = useIsMomentAwaited();
  const isEventAwaited = useIsAwaited(inspected);
  if (inspected === undefined) return !isMomentAwaited && <ChangesPanel />;
  return isEventAwaited ? <Awaited what={`event #${inspected}`} /> : <Inspector seq={inspected} />;
}

function Panes({ route }: { route: Route }): ReactNode {
  const historyId = useStatus((status) => status.historyId);
  const resetKey = `${historyId} ${useAddress()}`;
  const inspected = useSeqParam('event');
  const isPast = useAt() !== undefined;
  const showsChanges = useParam('changes') !== undefined && isPast;
  const isStale = useIsStale() && historyId !== 0;
  return (
    <div className="panes" data-stale={isStale || undefined}>
      <main id="view" className="column fill" tabIndex={-1}>
        <Boundary resetKey={resetKey}>
          <Main route={route} />
        </Boundary>
      </main>
      {historyId !== 0 && (inspected !== undefined || showsChanges) && (
        <aside className="column" aria-label={inspected === undefined ? 'Changes' : 'Inspector'}>
          <Boundary resetKey={resetKey}>
            <Side inspected={inspected} />
          </Boundary>
        </aside>
      )}
    </div>
  );
}

export function Shell(): ReactNode {
  const route = useRoute();
  const isPast = useAt() !== undefined;
  const isWatching = useAtom(watches).length > 0;
  const hasHistory = useStatus(({ historyId }) => historyId !== 0);
  const [dialog, setDialog] = useState<'palette' | 'help'>();
  const close = (): void => setDialog(undefined);
  useListener(window, 'dragover', takeFiles);
  useListener(window, 'drop', takeFiles);
  useListener(window, 'keydown', (event) => {
    if (keyOf(event) !== 'k' || event.altKey || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    setDialog('palette');
  });
  useShortcuts({ '?': () => setDialog('help') });
  return (
    <div className="shell">
      <Sidebar current={route.section} />
      <div className="stage column" data-past={isPast || undefined}>
        <header>
          <div className="topbar row">
            <Boundary>{hasHistory && <Scrubber />}</Boundary>
            <Boundary>
              <Title route={route} />
            </Boundary>
            <Button className="push" icon={Search} onClick={() => setDialog('palette')}>
              Go to <kbd className="wordy">{navigator.platform.startsWith('Mac') ? '⌘K' : 'Ctrl K'}</kbd>
            </Button>
            <IconButton
              className="wordy"
              icon={Keyboard}
              label="Keys and filters"
              onClick={() => setDialog('help')}
            />
            <Indicator />
          </div>
          <Boundary>
            <ClosedByReload />
            <Banners />
          </Boundary>
          <Boundary>{hasHistory && <TravelBanner />}</Boundary>
          <Boundary>{isWatching && <WatchBar />}</Boundary>
        </header>
        <Panes route={route} />
      </div>
      <Boundary resetKey={dialog}>
        {dialog === 'palette' && <Palette onClose={close} />}
        {dialog === 'help' && <Help onClose={close} />}
      </Boundary>
    </div>
  );
}
