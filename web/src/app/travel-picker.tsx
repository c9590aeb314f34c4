import { type FormEvent, type ReactNode, useState } from 'react';
import { useAt, useAtTime } from '../client/address.ts';
import { useWholeStatus } from '../client/status.ts';
import { useAnswer } from '../client/use-answer.ts';
import { instantsOf } from '../lib/wall-time.ts';
import { Button, Choice } from '../ui/controls.tsx';
import { Dialog } from '../ui/layout.tsx';
import { zone } from '../ui/preferences.ts';
import { Time, useTimeFormat } from '../ui/time.tsx';
import { useAtom } from '../ui/use-atom.ts';
import { travelTo } from './travel.ts';

/** As `datetime-local` writes a time to the second. */
const FIELD_LENGTH = 'yyyy-mm-ddThh:mm:ss'.length;

export function TravelPicker({ onClose }: { onClose(): void }): ReactNode {
  const format = useTimeFormat();
  const isUtc = useAtom(zone) === 'utc';
  const { past, first, now, file } = useWholeStatus();
  const eventTime = useAnswer('moment', undefined).answer?.time;
  const isPresent = useAt() === undefined && !file;
  const shown = useAtTime() ?? (isPresent ? undefined : eventTime);
  const [openedAt] = useState(now);
  const [written, setWritten] = useState<string>();
  const [chosen, setChosen] = useState<number>();
  const from = shown ?? openedAt;
  const value = written ?? format.full(from).slice(0, FIELD_LENGTH);
  const instants = isUtc ? [Date.parse(`${value}Z`)] : instantsOf(value);
  const [nearest = from] = instants.toSorted((a, b) => Math.abs(a - from) - Math.abs(b - from));
  const instant = chosen !== undefined && instants.includes(chosen) ? chosen : nearest;
  const start = (past?.oldest ?? first)?.time;
  const go = (event: FormEvent): void => {
    event.preventDefault();
    // The field has no milliseconds, and leaving it as it is must not move the moment.
    const isSameSecond = written === undefined && shown !== undefined && instant === nearest;
    travelTo(new Date(isSameSecond ? shown : instant));
    onClose();
  };
  return (
    <Dialog label="Go to a time" onClose={onClose}>
      <form className="stack" onSubmit={go}>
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
        {instants.length > 1 && (
          <div className="row wrap">
            The clocks show this time twice.
            <Choice
              label="Which of the two"
              value={instant}
              options={instants.map((time, index) => ({
                value: time,
                label: `${index === 0 ? 'First' : 'Second'} (${format
                  .full(time)
                  .replace(/^.*(?=[+-]|Z)/, 'UTC')
                  .replace('Z', '')})`,
              }))}
              onChange={setChosen}
            />
          </div>
        )}
        {start !== undefined && (
          <p className="muted">
            The history goes back to <Time value={start} />.
          </p>
        )}
      </form>
    </Dialog>
  );
}
