import type { Histogram } from '../engine/answers/histograms/histogram.ts';
import type { Point } from '../engine/past/status.ts';

/** The share of the width for events that only the server has: enough to aim at, and at most half. */
const OLDER_WIDTH = { least: 0.15, most: 0.5 };

/** Where `value` lies among rising `stops`, from 0 to 1. */
function shareAmong(stops: readonly number[], value: number): number {
  const index = stops.findIndex((stop) => stop >= value);
  const [from = value, to = value] = [stops[index - 1], stops[index]];
  return index === -1 ? 1 : index === 0 ? 0 : (index - 1 + (value - from) / (to - from)) / (stops.length - 1);
}

function valueAmong(stops: readonly number[], share: number): number {
  const position = share * (stops.length - 1);
  const from = stops[Math.floor(position)] ?? 0;
  return Math.round(from + ((stops[Math.ceil(position)] ?? from) - from) * (position % 1));
}

/** A point on the scrubber. Before the loaded events, its `seq` is only a guess. */
export interface Spot extends Point {
  isHeld: boolean;
}

/** Two time scales side by side: what only the server has, and then what is loaded. */
export class ScrubberAxis {
  /** Where the loaded part begins, from 0 to 1. */
  readonly heldAt: number;
  readonly #series: Histogram | undefined;
  /** The `seq` at each edge of the bars. Within a bar, events are spread evenly. */
  readonly #edges: number[];
  readonly #olderSeqs: number[];
  readonly #olderTimes: number[] | undefined;

  constructor(series: Histogram | undefined, oldest: Point | undefined, first: number, last: number) {
    const older = first - (oldest?.seq ?? first);
    const share = Math.max(OLDER_WIDTH.least, Math.min(OLDER_WIDTH.most, older / (older + last - first)));
    const inner = series?.buckets.slice(0, -1).map(({ lastSeq }) => Math.max(first, lastSeq)) ?? [];
    this.heldAt = older > 0 ? share : 0;
    this.#series = series?.buckets[0] && series;
    this.#edges = [first, ...inner, last];
    this.#olderSeqs = [first - older, first];
    const [from, to] = [oldest?.time, this.#series?.start];
    this.#olderTimes = from !== undefined && to !== undefined && from < to ? [from, to] : undefined;
  }

  spotAt(share: number): Spot {
    if (share < this.heldAt) {
      const within = share / this.heldAt;
      const time = this.#olderTimes && Math.ceil(valueAmong(this.#olderTimes, within) / 1000) * 1000;
      return { seq: valueAmong(this.#olderSeqs, within), time, isHeld: false };
    }
    const within = (share - this.heldAt) / (1 - this.heldAt);
    const series = this.#series;
    const time = series && series.start + within * series.buckets.length * series.step;
    return { seq: valueAmong(this.#edges, within), time, isHeld: true };
  }

  shareOf({ seq, time }: Point): number {
    if (seq >= (this.#edges[0] ?? 0)) return this.heldAt + (1 - this.heldAt) * shareAmong(this.#edges, seq);
    const isTimed = this.#olderTimes && time !== undefined;
    return (
      this.heldAt * (isTimed ? shareAmong(this.#olderTimes ?? [], time) : shareAmong(this.#olderSeqs, seq))
    );
  }
}
