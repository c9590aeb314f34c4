import { type CellosEvent, readEvent } from '../../cellos/event.ts';
import { textOf, timeOf } from '../../cellos/json.ts';
import { Step, stepOf } from '../../cellos/runs/steps.ts';
import { BEFORE_CELLOS } from '../log/time-scale.ts';

/** What an event is sorted by. */
export interface Placed {
  seq: number | undefined;
  /** Undefined if the event has no time to sort it by. */
  instant: Instant | undefined;
}

export interface Found extends Placed {
  /** The file's index. */
  file: number;
  line: number;
  text: string;
}

/** A time finer than a millisecond. CellOS writes nanoseconds, and a run's events often share a millisecond. */
export interface Instant {
  millisecond: number;
  fraction: number;
  /** CellOS's DNS events give only the second, and may have happened at any point in it. */
  isWholeSecond: boolean;
}

const secondOf = ({ millisecond }: Instant): number => Math.floor(millisecond / 1000);

export const eventOf = ({ text }: Found): CellosEvent => readEvent(JSON.parse(text));

export const instantOf = ({ time, attributes }: CellosEvent): Instant | undefined =>
  instantAt(textOf(attributes.time), time);

export function instantAt(written: string | undefined, time = timeOf(written)): Instant | undefined {
  if (time === undefined || time < BEFORE_CELLOS) return undefined;
  const digits = /[.,](\d+)/.exec(written ?? '')?.[1];
  return { millisecond: time, fraction: Number(`0.${digits?.slice(3) ?? ''}`), isWholeSecond: !digits };
}

/** Whether an event keeps its place after `before`: it has no time, or only a whole second that `before` is also in. */
export function mayFollow(instant: Instant | undefined, before: Instant | undefined): boolean {
  if (!instant) return true;
  return instant.isWholeSecond && before !== undefined && secondOf(before) === secondOf(instant);
}

/** An event with no time compares as equal to any. */
export function compareInstants(a: Instant | undefined, b: Instant | undefined): number {
  return a && b ? a.millisecond - b.millisecond || a.fraction - b.fraction : 0;
}

/** Whether a file's times mostly rise, mostly fall, or follow no order. */
export function directionOf(file: readonly Placed[]): 'rising' | 'falling' | undefined {
  let [rises, falls] = [0, 0];
  let last: Instant | undefined;
  for (const { instant } of file) {
    if (mayFollow(instant, last)) continue;
    const step = compareInstants(instant, last);
    if (step > 0) rises++;
    if (step < 0) falls++;
    last = instant;
  }
  if (rises >= falls * 3) return 'rising';
  return falls >= rises * 3 ? 'falling' : undefined;
}

/**
 * Sorts by time, then by the step of the run, and puts events with no time last. A time in whole seconds counts as
 * its cell's first exact time in that second, if there is one.
 */
function unshuffled(file: readonly Found[]): Found[] {
  const untimed = file.filter(({ instant }) => !instant);
  const timed = file.flatMap((found) => {
    if (!found.instant) return [];
    const event = eventOf(found);
    const step = stepOf(event) ?? Step.aside;
    const rank = step === Step.aside ? Step.spawned : step;
    return { found, instant: found.instant, rank, key: `${secondOf(found.instant)} ${event.cellId}` };
  });
  const sort = (): unknown => timed.sort((a, b) => compareInstants(a.instant, b.instant) || a.rank - b.rank);
  sort();
  const exact = timed.filter(({ instant }) => !instant.isWholeSecond).reverse();
  const firstExact = new Map(exact.map(({ key, instant }) => [key, instant]));
  for (const one of timed)
    if (one.instant.isWholeSecond) one.instant = firstExact.get(one.key) ?? one.instant;
  sort();
  return [...timed.map(({ found }) => found), ...untimed];
}

/** A file's events, oldest first: reversed or sorted by time as needed. A file with any `seq` is left in its order. */
export function forwards(file: readonly Found[]): Found[] {
  if (file.some(({ seq }) => seq !== undefined)) return [...file];
  const direction = directionOf(file);
  if (direction === undefined) return unshuffled(file);
  return direction === 'rising' ? [...file] : file.toReversed();
}
