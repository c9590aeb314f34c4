import type { ReactNode } from 'react';
import { zone } from '../../ui/preferences.ts';
import { precisionOf, useTimeFormat } from '../../ui/time.tsx';
import { useAtom } from '../../ui/use-atom.ts';
import { xOf } from './draw.ts';
import { type Ticks, type TimeWindow, ticksOf } from './time-window.ts';

/** In pixels: enough for a date with its year, and a time with its milliseconds. */
const TICK_ROOM = 160;

export function useTicks(window: TimeWindow, width: number): Ticks {
  const offset = useAtom(zone) === 'utc' ? 0 : -new Date(window.to).getTimezoneOffset() * 60_000;
  return ticksOf(window, width / TICK_ROOM, offset);
}

export function Axis({ ticks, ...scale }: { ticks: Ticks; window: TimeWindow; width: number }): ReactNode {
  const format = useTimeFormat();
  const precision = precisionOf(ticks.step);
  const parts = ticks.times.map((time) => /^(?:(.*) )?(.*)$/.exec(format.short(time, precision)) ?? []);
  // A date is given once, where its day begins to show.
  const labels = parts.map(([whole, day, clock], index) => (day === parts[index - 1]?.[1] ? clock : whole));
  return (
    <div className="timeline-axis" aria-hidden="true">
      {ticks.times.map((time, index) => (
        <time key={time} dateTime={format.full(time)} style={{ left: xOf(scale, time) }}>
          {labels[index]}
        </time>
      ))}
    </div>
  );
}
