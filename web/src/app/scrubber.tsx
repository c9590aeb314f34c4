import { History } from 'lucide-react';
import { type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { useAt, useAtTime } from '../client/address.ts';
import { useWholeStatus } from '../client/status.ts';
import { useAnswer } from '../client/use-answer.ts';
import type { OldRangeStatus } from '../engine/past/status.ts';
import { plural } from '../lib/words.ts';
import { Bars, percent, shareAcross } from '../ui/bars.tsx';
import { Button } from '../ui/controls.tsx';
import { useKeysOn } from '../ui/shortcuts.ts';
import { useTimeFormat } from '../ui/time.tsx';
import { ScrubberAxis, type Spot } from './scrubber-axis.ts';
import { LONG_STEP, returnToPresent, stepBy, travelTo } from './travel.ts';
import { TravelPicker } from './travel-picker.tsx';
import './scrubber.css';

function PickerButton(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={History} aria-label="Pick a time" onClick={() => setOpen(true)}>
        <span className="wordy">Pick a time</span>
      </Button>
      {isOpen && <TravelPicker onClose={() => setOpen(false)} />}
    </>
  );
}

function Fetched({ axis, stretch }: { axis: ScrubberAxis; stretch: OldRangeStatus }): ReactNode {
  const [from, to] = [axis.shareOf(stretch.first), axis.shareOf(stretch.last)];
  return <div className="scrubber-fetched" style={{ right: percent(1 - to), width: percent(to - from) }} />;
}

function Tip({ spot: { seq, time, isHeld }, share }: { spot: Spot; share: number }): ReactNode {
  const format = useTimeFormat();
  const when = time === undefined ? undefined : format.short(time);
  return (
    <div className="tooltip" style={{ left: percent(share), translate: `-${percent(share)}` }}>
      {isHeld ? `#${seq}${when ? `, about ${when}` : ''}` : `${when ?? `#${seq}`}, on the server`}
    </div>
  );
}

/** All that the server keeps, with bars for the part that is loaded. Dragging over it travels in time. */
export function Scrubber(): ReactNode {
  const { answer: series } = useAnswer('histogram', { q: '', isWhole: true }, { isBackground: true });
  const { first, seq: last, past, history } = useWholeStatus();
  const at = useAt();
  const eventTime = useAnswer('moment', at !== undefined && past?.shown ? undefined : null).answer?.time;
  const time = useAtTime() ?? eventTime;
  const [pointed, setPointed] = useState<number>();
  const slider = useRef<HTMLDivElement>(null);
  const oldest = history?.older === 0 ? undefined : past?.oldest;
  const start = Math.min(first?.seq ?? Infinity, oldest?.seq ?? Infinity);
  useKeysOn(slider, {
    ArrowLeft: () => stepBy(-1),
    ArrowRight: () => stepBy(1),
    ArrowDown: () => stepBy(-1),
    ArrowUp: () => stepBy(1),
    PageDown: () => stepBy(-LONG_STEP),
    PageUp: () => stepBy(LONG_STEP),
    Home: () => travelTo(start),
    End: returnToPresent,
  });
  if (!first) return null;
  const axis = new ScrubberAxis(series, oldest, first.seq, last);

  const onPointer = (event: PointerEvent): void => {
    const share = shareAcross(event);
    if (event.type === 'pointerdown' && event.button === 0)
      event.currentTarget.setPointerCapture(event.pointerId);
    setPointed(share);
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const spot = axis.spotAt(share);
    // Each moment that is not loaded costs a fetch, so only the one where the drag ends is visited.
    if (spot.isHeld === (event.type === 'pointerup')) return;
    if (share === 1) returnToPresent();
    else travelTo(spot.isHeld || spot.time === undefined || share === 0 ? spot.seq : new Date(spot.time));
  };

  return (
    <>
      <PickerButton />
      <div
        ref={slider}
        className="scrubber"
        role="slider"
        tabIndex={0}
        aria-label="Moment shown"
        aria-valuemin={start}
        aria-valuemax={last}
        aria-valuenow={Math.min(at ?? last, last)}
        aria-valuetext={at === undefined || at > last ? 'The present' : `Event ${at}`}
        onPointerDown={onPointer}
        onPointerMove={onPointer}
        onPointerUp={onPointer}
        onPointerLeave={() => setPointed(undefined)}
      >
        {oldest && axis.heldAt > 0 && (
          <div className="scrubber-older clipped" style={{ width: percent(axis.heldAt) }}>
            <span className="wordy">{plural(first.seq - start, 'older event')} on the server</span>
          </div>
        )}
        <div className="fill">
          <Bars bars={series?.buckets ?? []} />
        </div>
        {past?.shown && <Fetched axis={axis} stretch={past.shown} />}
        {at !== undefined && (
          <div className="scrubber-future" style={{ left: percent(axis.shareOf({ seq: at, time })) }} />
        )}
        {pointed !== undefined && <Tip spot={axis.spotAt(pointed)} share={pointed} />}
      </div>
      {series && series.wild > 0 && (
        <span
          className="badge muted small wordy"
          title="Their times are far from all others, as from a wrong clock."
        >
          {plural(series.wild, 'event')} off the scale
        </span>
      )}
    </>
  );
}
