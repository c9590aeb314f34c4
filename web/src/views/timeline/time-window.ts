import { roundStep } from '../../lib/round-step.ts';

/** The stretch of time in view. */
export interface TimeWindow {
  from: number;
  to: number;
}

/** How the reader has set the window. Without a span it fits all runs; without an end it follows. */
export interface Zoom {
  span?: number;
  end?: number;
}

export interface Extent {
  earliest: number;
  latest: number;
}

const SHORTEST_MS = 20;
const LEAST_WHOLE_MS = 1000;
/** The share of the window that is left free at each end. */
const MARGIN = 0.02;

function wholeSpan({ earliest, latest }: Extent): number {
  return Math.max(LEAST_WHOLE_MS, latest - earliest) / (1 - 2 * MARGIN);
}

const lastEnd = ({ latest }: Extent, span: number): number => latest + span * MARGIN;

export function windowOf(zoom: Zoom, extent: Extent): TimeWindow {
  const whole = wholeSpan(extent);
  // A zoomed window keeps its span while a filter narrows the runs under it.
  const span = Math.max(SHORTEST_MS, zoom.span ?? whole);
  const least = extent.earliest + span * MARGIN;
  const to = Math.min(lastEnd(extent, span), Math.max(least, zoom.end ?? Infinity));
  return { from: to - span, to };
}

/** The view in steps, so that a little panning or zooming asks the engine for nothing new. */
export function roughly({ span, end }: Zoom): { span: number; end: number | undefined } | undefined {
  if (span === undefined) return undefined;
  const step = 2 ** Math.ceil(Math.log2(Math.max(SHORTEST_MS, span)));
  return { span: step, end: end && Math.ceil(end / step) * step };
}

/** Scales the span, and keeps in place the time at `anchor`: 0 is the left edge, 1 the right. */
export function zoomed(zoom: Zoom, extent: Extent, factor: number, anchor?: number): Zoom {
  const { from, to } = windowOf(zoom, extent);
  const span = Math.max(SHORTEST_MS, (to - from) * factor);
  if (factor > 1 && span >= wholeSpan(extent)) return {};
  if (anchor === undefined && zoom.end === undefined) return { span };
  const end = to - (1 - (anchor ?? 0.5)) * (to - from - span);
  return end >= lastEnd(extent, span) ? { span } : { span, end };
}

/** Moves by a share of the span. Reaching the newest end follows again. */
export function panned(zoom: Zoom, extent: Extent, share: number): Zoom {
  const { from, to } = windowOf(zoom, extent);
  const span = to - from;
  const end = to + share * span;
  return end >= lastEnd(extent, span) ? { span: zoom.span } : { span, end };
}

/** Brings a stretch into view, if none of it is. */
export function revealing(zoom: Zoom, extent: Extent, wanted: TimeWindow): Zoom {
  const { from, to } = windowOf(zoom, extent);
  if (wanted.to >= from && wanted.from <= to) return zoom;
  return panned(zoom, extent, (wanted.from - from) / (to - from) - 0.5);
}

export interface Ticks {
  step: number;
  times: number[];
}

/** At most `most` round times. They are round in the zone that is `offset` ahead of UTC. */
export function ticksOf({ from, to }: TimeWindow, most: number, offset: number): Ticks {
  const step = roundStep((to - from) / Math.max(1, most));
  const first = Math.ceil((from + offset) / step) * step - offset;
  const length = Math.ceil((to - first) / step);
  return { step, times: Array.from({ length }, (_, index) => first + index * step) };
}
