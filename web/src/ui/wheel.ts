/** How many pixels of Ctrl-wheel double or halve a zoom. */
export const WHEEL_TO_DOUBLE = 150;
const LINE_PIXELS = 16;

/** Pixels per unit of the event's deltas, which some browsers count in lines. */
export function wheelUnit({ deltaMode }: WheelEvent): number {
  return deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS;
}
