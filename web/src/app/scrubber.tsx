import { History } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useState } from 'react';
import { plural } from '../cellos/words.ts';
import type { Histogram } from '../engine/answers/histogram.ts';
import { Bars, percent, shareAcross } from '../ui/bars.tsx';
import { Glyph } from '../ui/glyph.tsx';
import { useTimeFormat } from '../ui/time.tsx';
import { useAt } from '../views/shared/address.ts';
import { useStatus } from '../views/shared/status.ts';
import { useAnswer } from '../views/shared/use-answer.ts';
import { LONG_STEP, returnToPresent, stepBy, travelTo } from './travel.ts';
import './scrubber.css';

const STEPS: Partial<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  ArrowDown: -1,
  ArrowUp: 1,
  PageDown: -LONG_STEP,
  PageUp: LONG_STEP,
};

/** The `seq` at each edge of the bars. The axis is time; within a bar, events are spread evenly. */
function edgesOf(series: Histogram | undefined, first: number, last: number): number[] {
  return [
    first,
    ...(series?.buckets.slice(0, -1).map(({ lastSeq }) => Math.max(first, lastSeq)) ?? []),
    last,
  ];
}

function seqAtShare(edges: readonly number[], share: number): number {
  const position = share * (edges.length - 1);
  const from = edges[Math.floor(position)] ?? 0;
  return Math.round(from + ((edges[Math.ceil(position)] ?? from) - from) * (position % 1));
}

function shareOfSeq(edges: readonly number[], seq: number): number {
  const index = edges.findIndex((edge) => edge >= seq);
  const [from = seq, to = seq] = [edges[index - 1], edges[index]];
  return index === -1 ? 1 : index === 0 ? 0 : (index - 1 + (seq - from) / (to - from)) / (edges.length - 1);
}

/** All held activity. Dragging over it travels in time. */
export function Scrubber(): ReactNode {
  const { data } = useAnswer('histogram', { q: '', isWhole: true }, { isAmbient: true });
  const first = useStatus((status) => status.first?.seq);
  const last = useStatus((status) => status.seq);
  const at = useAt();
  const format = useTimeFormat();
  const [pointed, setPointed] = useState<number>();
  if (first === undefined) return <span className="push" />;
  const series = data?.problem ? undefined : data;
  const edges = edgesOf(series, first, last);

  const onPointer = (event: PointerEvent): void => {
    const share = shareAcross(event);
    if (event.type === 'pointerdown' && event.button === 0)
      event.currentTarget.setPointerCapture(event.pointerId);
    setPointed(share);
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    if (share < 1) travelTo(seqAtShare(edges, share));
    else returnToPresent();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const by = STEPS[event.key];
    if (by !== undefined) stepBy(by);
    else if (event.key === 'Home') travelTo(first);
    else if (event.key === 'End') returnToPresent();
    else return;
    event.preventDefault();
  };

  return (
    <>
      <span className="scrubber-hint badge wordy">
        <Glyph icon={History} />
        Drag to travel
      </span>
      {series && series.wild > 0 && (
        <span
          className="scrubber-hint wordy"
          title="Their times are far from all others, as from a wrong clock."
        >
          {plural(series.wild, 'event')} off the scale
        </span>
      )}
      <div
        className="scrubber"
        role="slider"
        tabIndex={0}
        aria-label="Moment shown"
        aria-valuemin={first}
        aria-valuemax={last}
        aria-valuenow={at ?? last}
        aria-valuetext={at === undefined ? 'The present' : `Event ${at}`}
        onPointerDown={onPointer}
        onPointerMove={onPointer}
        onPointerLeave={() => setPointed(undefined)}
        onKeyDown={onKeyDown}
      >
        <Bars bars={series?.buckets ?? []} />
        {at !== undefined && (
          <div className="scrubber-future" style={{ left: percent(shareOfSeq(edges, at)) }} />
        )}
        {pointed !== undefined && (
          <div className="tooltip" style={{ left: percent(pointed), translate: `-${percent(pointed)}` }}>
            #{seqAtShare(edges, pointed)}
            {series?.buckets[0] &&
              `, about ${format.short(series.start + pointed * series.buckets.length * series.step)}`}
          </div>
        )}
      </div>
    </>
  );
}
