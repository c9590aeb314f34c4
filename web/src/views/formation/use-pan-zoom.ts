import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from 'd3-zoom';
import { type RefObject, useLayoutEffect, useRef } from 'react';
import { WHEEL_TO_DOUBLE, wheelUnit } from '../../ui/wheel.ts';
import type { Viewport } from './graph-layout.ts';

const SCALES: [number, number] = [0.05, 2];
/** A press that moves fewer pixels than this is a click, and not a drag. */
const CLICK_PIXELS = 4;

export interface PanZoom {
  /** With `isChosen`, the move counts as the reader's own. */
  show(viewport: Viewport, isChosen?: boolean): void;
  zoomBy(factor: number): void;
  /** Undefined until the reader has panned or zoomed. */
  chosenScale(): number | undefined;
}

/** The plain wheel and a single finger are left to scroll the page. A trackpad's pinch comes as Ctrl-wheel. */
function isGesture(event: MouseEvent | TouchEvent): boolean {
  if ('touches' in event) return event.touches.length > 1;
  return event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button;
}

function doublings(event: WheelEvent): number {
  return (-event.deltaY * wheelUnit(event)) / WHEEL_TO_DOUBLE;
}

const behaviour = zoom<HTMLDivElement, unknown>()
  .scaleExtent(SCALES)
  .filter(isGesture)
  .wheelDelta(doublings)
  .clickDistance(CLICK_PIXELS);

/** Moves the frame's only child, without a render. A page has one such frame. */
export function usePanZoom(frame: RefObject<HTMLDivElement | null>): PanZoom {
  const hasMoved = useRef(false);

  useLayoutEffect(() => {
    const target = frame.current;
    const content = target?.firstElementChild;
    if (!target || !(content instanceof HTMLElement)) return;
    behaviour.on('zoom', ({ transform: { x, y, k }, sourceEvent }: D3ZoomEvent<HTMLDivElement, unknown>) => {
      content.style.transform = `translate(${x}px, ${y}px) scale(${k})`;
      hasMoved.current ||= Boolean(sourceEvent);
    });
    // Two quick clicks on a group would otherwise zoom as well.
    select(target).call(behaviour).on('dblclick.zoom', null);
    return () => void select(target).on('.zoom', null);
  }, [frame]);
  return {
    show({ x, y, scale }, isChosen = false) {
      hasMoved.current ||= isChosen;
      if (frame.current)
        behaviour.transform(select(frame.current), zoomIdentity.translate(x, y).scale(scale));
    },
    zoomBy(factor) {
      hasMoved.current = true;
      if (frame.current) behaviour.scaleBy(select(frame.current), factor);
    },
    chosenScale: () => (hasMoved.current && frame.current ? zoomTransform(frame.current).k : undefined),
  };
}
