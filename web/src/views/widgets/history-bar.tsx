import type { ReactNode } from 'react';
import { engine } from '../../client/engine.ts';
import { useWholeStatus } from '../../client/status.ts';
import { LIMITS } from '../../engine/log/limits.ts';
import type { HistoryStatus } from '../../engine/sync/backfill.ts';
import { count, plural } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { Time } from '../../ui/time.tsx';

const WINDOW = `${count(LIMITS.events)} events or ${LIMITS.bytes / 1e9} GB`;

function Loading({ history }: { history: HistoryStatus }): ReactNode {
  const { loading, older, isWindowFull, fault } = history;
  if (loading) {
    return (
      <>
        <span className="muted">{fault ? `${fault.cause}; retrying` : 'Loading history'}</span>
        <progress aria-label="History loaded" value={loading.done} max={loading.total || 1} />
        <Button onClick={() => engine.cancelLoading()}>Cancel</Button>
      </>
    );
  }
  if (isWindowFull) return <span className="muted">The window of {WINDOW} is full; the oldest leave</span>;
  if (older === 0) return <span className="muted wordy">The server has nothing older</span>;
  return (
    <>
      {older !== undefined && <span className="muted">{plural(older, 'older event')} on the server</span>}
      <Button title={`Up to ${WINDOW}`} onClick={() => engine.loadAll()}>
        Load all
      </Button>
    </>
  );
}

/** Says from where there is history, and loads more. */
export function HistoryBar({ children }: { children?: ReactNode }): ReactNode {
  const status = useWholeStatus();
  const { first, events } = status.past?.shown ?? status;
  const history = status.past?.shown ? undefined : status.history;
  return (
    <div className="view-bar history-bar figures row wrap">
      {children}
      {first && (
        <span className="muted">
          {plural(events, 'event')} loaded, from #{first.seq} at <Time value={first.time} />
        </span>
      )}
      <span className="row wrap push">{history && <Loading history={history} />}</span>
    </div>
  );
}
