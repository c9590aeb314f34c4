import type { ReactNode } from 'react';
import { duration } from '../lib/words.ts';
import { zone } from './preferences.ts';
import { useAtom } from './use-atom.ts';

type Precision = 'minute' | 'second' | 'millisecond';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const LENGTHS: Record<Precision, number> = { minute: 5, second: 8, millisecond: 12 };

/** The precision that tells apart times which are `step` milliseconds from each other. */
export const precisionOf = (step: number): Precision =>
  step < 1000 ? 'millisecond' : step < 60_000 ? 'second' : 'minute';

export interface TimeFormat {
  /** The time of day, led by the date when that is not today. */
  short(time: number, precision?: Precision): string;
  /** RFC 3339, with the zone's offset. */
  full(time: number): string;
}

function formatIn(isUtc: boolean): TimeFormat {
  const offsetAt = (time: number): number => (isUtc ? 0 : -Math.round(new Date(time).getTimezoneOffset()));
  const partsAt = (time: number): string[] =>
    new Date(time + offsetAt(time) * 60_000).toISOString().slice(0, -1).split('T');
  return {
    short(time, precision = 'second') {
      const [date = '', clock = ''] = partsAt(time);
      const [today = ''] = partsAt(Date.now());
      const ofDay = clock.slice(0, LENGTHS[precision]);
      if (date === today) return ofDay;
      if (date.slice(0, 4) !== today.slice(0, 4)) return `${date} ${ofDay}`;
      return `${MONTHS[Number(date.slice(5, 7)) - 1]} ${Number(date.slice(8))} ${ofDay}`;
    },
    full(time) {
      const offset = offsetAt(time);
      const hours = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
      return partsAt(time).join('T') + (offset === 0 ? 'Z' : `${offset > 0 ? '+' : '-'}${hours}`);
    },
  };
}

const FORMATS = { local: formatIn(false), utc: formatIn(true) };

/** Formats in the zone that the operator chose. */
export function useTimeFormat(): TimeFormat {
  return FORMATS[useAtom(zone)];
}

export function Time({ value, precision }: { value: number | undefined; precision?: Precision }): ReactNode {
  const format = useTimeFormat();
  if (value === undefined) return <span className="muted">no time</span>;
  const full = format.full(value);
  const [whole, fraction] = format.short(value, precision).split('.');
  return (
    <time dateTime={full} title={full}>
      {whole}
      {fraction && <span className="time-fraction">.{fraction}</span>}
    </time>
  );
}

/** A duration, or nothing if there is none. */
export const tookWords = (ms: number | undefined): string => (ms === undefined ? '' : duration(ms));
