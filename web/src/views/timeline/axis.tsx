import type { ReactNode } from 'react';
import { zone } from '../../ui/preferences.ts';
import { useTimeFormat } from '../../ui/time.tsx';
import { useObservable } from '../../ui/use-observable.ts';
import { xOf } from './draw.ts';
import { type Ticks, type TimeWindow, ticksOf } from './time-window.ts';

const TICK_ROOM = 110;

export function useTicks(window: TimeWindow, width: number): Ticks {
  const offset = useObservable(zone) === 'utc' ? 0 : -new Date(window.to).getTimezoneOffset() * 60_000;
  return ticksOf(window, width / TICK_ROOM, offset);
}

export function Axis({ ticks, ...scale }: { ticks: Ticks; window: TimeWindow; width: number }): ReactNode {
  const format = useTimeFormat();
  // With a date before its milliseconds, a label would reach the next.
  const label = (time: number): string =>
    ticks.step < 1000
      ? format.full(time).slice(11, 23)
      : format.short(time, ticks.step < 60_000 ? 'second' : 'minute');
  return (
    <div className="timeline-axis" aria-hidden="true">
      {ticks.times.map((time) => (
        <time key={time} dateTime={format.full(time)} style={{ left: xOf(scale, time) }}>
          {label(time)}
        </time>
      ))}
    </div>
  );
}
