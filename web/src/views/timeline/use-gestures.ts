import { type DOMAttributes, type PointerEvent, type RefObject, useRef } from 'react';
import type { Point } from '../../ui/measure.ts';
import { useListener } from '../../ui/use-listener.ts';
import { WHEEL_TO_DOUBLE, wheelUnit } from '../../ui/wheel.ts';

interface Gestures {
  /** By a share of the width. */
  onPan(share: number): void;
  onZoom(factor: number, anchor: number): void;
  onPoint(point: Point | undefined): void;
  onTap(point: Point): void;
}

const LONGEST_TAP = 4;

const pointOf = ({ nativeEvent }: PointerEvent): Point => ({
  x: nativeEvent.offsetX,
  y: nativeEvent.offsetY,
});

/** Drag and sideways wheel pan; Ctrl-wheel and a trackpad's pinch zoom. The plain wheel is left to scroll. */
export function useGestures(
  element: RefObject<HTMLElement | null>,
  { onPan, onZoom, onPoint, onTap }: Gestures,
): DOMAttributes<HTMLElement> {
  const press = useRef<{ x: number; isDrag: boolean }>(undefined);

  // React's own wheel listener is passive, and could not keep the browser from zooming the page.
  useListener(element, 'wheel', (event) => {
    const width = (event.currentTarget as Element).clientWidth;
    const unit = wheelUnit(event);
    const across = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey)
      onZoom(2 ** ((event.deltaY * unit) / WHEEL_TO_DOUBLE), event.offsetX / width);
    else if (event.shiftKey || Math.abs(across) > Math.abs(event.deltaY)) onPan((across * unit) / width);
    else return;
    event.preventDefault();
  });

  return {
    onPointerDown(event) {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      press.current = { x: event.clientX, isDrag: false };
    },
    onPointerMove(event) {
      const pressed = press.current;
      if (!pressed) return onPoint(pointOf(event));
      if (!pressed.isDrag && Math.abs(event.clientX - pressed.x) <= LONGEST_TAP) return;
      onPoint(undefined);
      onPan((pressed.x - event.clientX) / event.currentTarget.clientWidth);
      press.current = { x: event.clientX, isDrag: true };
    },
    onPointerUp(event) {
      if (press.current?.isDrag === false) onTap(pointOf(event));
    },
    onLostPointerCapture() {
      press.current = undefined;
    },
    onPointerLeave: () => onPoint(undefined),
  };
}
