import { useEffect, useState } from 'react';
import { currentPath, setParams, useParam } from '../../client/address.ts';
import type { Zoom } from './time-window.ts';

// Browsers refuse a page that changes its address on every frame.
const SETTLE_MS = 250;

function useNumberParam(name: string): number | undefined {
  const text = useParam(name) ?? '';
  return /^-?\d{1,14}$/.test(text) ? Number(text) : undefined;
}

export function saveZoom({ span, end }: Zoom): void {
  // A late save must not write the zoom into the address of another view.
  if (!currentPath().startsWith('/timeline')) return;
  setParams({ span: span && Math.round(span), end: end && Math.round(end) }, { replace: true });
}

export type ChangeZoom = (change: (zoom: Zoom) => Zoom) => void;

/** The zoom lives in the address, and in local state only while the reader is changing it. */
export function useZoom(): [Zoom, ChangeZoom] {
  const saved = { span: useNumberParam('span'), end: useNumberParam('end') };
  const [moving, setMoving] = useState<Zoom>();
  useEffect(() => {
    if (!moving) return;
    const timer = setTimeout(() => {
      saveZoom(moving);
      setMoving((latest) => (latest === moving ? undefined : latest));
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  }, [moving]);
  return [moving ?? saved, (change) => setMoving((latest) => change(latest ?? saved))];
}
