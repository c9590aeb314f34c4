import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import { type RefObject, useEffect, useEffectEvent } from 'react';
import { WHEEL_TO_DOUBLE, wheelUnit } from '../../ui/wheel.ts';
import type { Viewport } from './graph-layout.ts';

/** A press that moves fewer pixels than this is a click, and not a drag. */
const CLICK_PIXELS = 4;

/** The plain wheel and a single finger are left to scroll the page. A trackpad's pinch comes as Ctrl-wheel. */
function isGesture(event: MouseEvent | TouchEvent): boolean {
  if ('touches' in event) return event.touches.length > 1;
  return event.type === 'wheel' ? event.ctrlKey || event.metaKey : !event.button;
}

const behaviour = zoom<HTMLDivElement, unknown>()
  .scaleExtent([0.05, 2])
  .filter(isGesture)
  .wheelDelta((event: WheelEvent) => (-event.deltaY * wheelUnit(event)) / WHEEL_TO_DOUBLE)
  .clickDistance(CLICK_PIXELS);

/** Tells where the reader's gestures take the viewport, and returns a function that zooms as a gesture would. */
export function usePanZoom(
  frame: RefObject<HTMLDivElement | null>,
  { x, y, scale }: Viewport,
  onMove: (viewport: Viewport) => void,
): (factor: number) => void {
  const onZoom = useEffectEvent(({ transform: to }: D3ZoomEvent<HTMLDivElement, unknown>) => {
    if (to.x !== x || to.y !== y || to.k !== scale) onMove({ x: to.x, y: to.y, scale: to.k });
  });
  useEffect(() => {
    if (!frame.current) return;
    // Two quick clicks on a group would otherwise zoom as well.
    const target = select(frame.current).call(behaviour.on('zoom', onZoom)).on('dblclick.zoom', null);
    behaviour.transform(target, zoomIdentity.translate(x, y).scale(scale));
  }, [frame, x, y, scale]);
  return (factor) => frame.current && behaviour.scaleBy(select(frame.current), factor);
}
