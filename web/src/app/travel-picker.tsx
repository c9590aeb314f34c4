import { type FormEvent, type ReactNode, useState } from 'react';
import { useAt, useAtTime } from '../client/address.ts';
import { useWholeStatus } from '../client/status.ts';
import { useAnswer } from '../client/use-answer.ts';
import { Button } from '../ui/controls.tsx';
import { Dialog, DialogHead } from '../ui/layout.tsx';
import { zone } from '../ui/preferences.ts';
import { Time, useTimeFormat } from '../ui/time.tsx';
import { useObservable } from '../ui/use-observable.ts';
import { travelTo } from './travel.ts';

/** As `datetime-local` writes a time to the second. */
const FIELD_LENGTH = 'yyyy-mm-ddThh:mm:ss'.length;

export function TravelPicker({ onClose }: { onClose(): void }): ReactNode {
  const format = useTimeFormat();
  const isUtc = useObservable(zone) === 'utc';
  const { past, first, now, file } = useWholeStatus();
  const eventTime = useAnswer('moment', undefined).data?.time;
  const isPresent = useAt() === undefined && !file;
  const shown = useAtTime() ?? (isPresent ? undefined : eventTime);
  const [openedAt] = useState(now);
  const [written, setWritten] = useState<string>();
  const value = written ?? format.full(shown ?? openedAt).slice(0, FIELD_LENGTH);
  const start = (past?.oldest ?? first)?.time;
  const go = (event: FormEvent): void => {
    event.preventDefault();
    travelTo(new Date(isUtc ? `${value}Z` : value));
    onClose();
  };
  return (
    <Dialog label="Go to a time" onClose={onClose}>
      <form className="stack" onSubmit={go}>
        <DialogHead title="Go to a time" onClose={onClose} />
        <div className="row wrap">
          <label className="row wrap">
            Date and time ({isUtc ? 'UTC' : 'local'})
            <input
              className="field"
              type="datetime-local"
              step={1}
              max="9999-12-31T00:00"
              required
              value={value}
              onChange={({ target }) => setWritten(target.value)}
            />
          </label>
          <Button type="submit">Go</Button>
        </div>
        {start !== undefined && (
          <p className="muted">
            The history goes back to <Time value={start} />.
          </p>
        )}
      </form>
    </Dialog>
  );
}
