import { useEffect, useEffectEvent } from 'react';
import type { Timeline } from '../../engine/answers/timeline/timeline.ts';
import { useKeysOn, useShortcuts } from '../../ui/shortcuts.ts';
import { LANE_HEIGHT, stretchOf } from './bars.ts';
import { alongLane, type Spot, spotOf } from './cursor.ts';
import { panned, revealing, zoomed } from './time-window.ts';
import type { Lanes } from './use-lanes.ts';
import type { ChangeZoom } from './use-zoom.ts';

const PAN_SHARE = 0.15;
const ZOOM_FACTOR = 1.5;

interface Keyed {
  data: Timeline;
  lanes: Lanes;
  /** The times in view. */
  from: number;
  to: number;
  changeZoom: ChangeZoom;
  onOpen(spot: Spot): void;
}

/** Listens for the chart's keys, and gives the run that the keyboard is on. */
export function useKeys({ data, lanes, from, to, changeZoom, onOpen }: Keyed): Spot | undefined {
  const { cursor, setCursor, scroller } = lanes;
  const spot = cursor && spotOf(data, cursor);
  const stretch = spot && stretchOf(spot.row, spot.index, data.now);
  const key = spot?.row.keys[spot.index];

  const reveal = useEffectEvent(() => {
    if (stretch) changeZoom((zoom) => revealing(zoom, data, stretch));
  });
  useEffect(() => {
    if (key !== undefined) reveal();
  }, [key]);

  const down = (by: number) => (): void => {
    const lane = cursor ? cursor.lane + by : Math.ceil(lanes.top / LANE_HEIGHT);
    scroller.current?.focus();
    setCursor({ lane: Math.max(0, Math.min(data.laneCount - 1, lane)), time: cursor?.time ?? from });
  };
  const along = (by: number) => (): void => {
    if (spot) setCursor(alongLane(spot, by));
    else down(0)();
  };
  const pan = (share: number) => (): void => changeZoom((zoom) => panned(zoom, data, share));
  const anchor = stretch && Math.max(0, Math.min(1, (stretch.from - from) / (to - from)));
  const scale = (factor: number) => (): void => changeZoom((zoom) => zoomed(zoom, data, factor, anchor));
  const screenful = Math.floor(lanes.height / LANE_HEIGHT);

  useShortcuts({
    j: down(1),
    k: down(-1),
    a: pan(-PAN_SHARE),
    d: pan(PAN_SHARE),
    w: scale(1 / ZOOM_FACTOR),
    s: scale(ZOOM_FACTOR),
  });
  useKeysOn(scroller, {
    ArrowDown: down(1),
    ArrowUp: down(-1),
    PageDown: down(screenful),
    PageUp: down(-screenful),
    ArrowRight: along(1),
    ArrowLeft: along(-1),
    End: along(Infinity),
    Home: along(-Infinity),
    Enter: spot && (() => onOpen(spot)),
    ' ': spot && (() => lanes.fold(spot.row.group)),
    Escape: cursor && (() => setCursor(undefined)),
  });
  return spot;
}
