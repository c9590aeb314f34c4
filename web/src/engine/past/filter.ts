import type { SeqRange } from '../log/ranges.ts';
import type { TimeFrame } from '../state/context.ts';
import type { Reading } from '../sync/history-reader.ts';
import type { Archive } from './archive.ts';
import { type Bounds, boundsOf } from './bounds.ts';

/** Extra pages on each side of a time range, since events are not stored strictly in order of time. */
export const MARGIN_PAGES = 2;
const EVERYTHING: SeqRange = { from: 1, to: Infinity };

/** A list's filter, and where in the stream its matches can be. */
export class AddressFilter {
  readonly q: string;
  readonly frame: TimeFrame;
  /** Undefined for a mistyped filter. */
  readonly bounds: Bounds | undefined;
  /** Whether the filter's time range runs up to the moment shown, or past it. */
  readonly runsOn: boolean;
  /** Whether the user has asked to search the events that are not loaded, or to stop both loading and searching. */
  choice: 'search' | 'stop' | undefined;
  /** The range of `seq` that the filter's times fall in. Undefined until that has been found. */
  range: SeqRange | undefined;

  constructor(q: string, frame: TimeFrame) {
    this.q = q;
    this.frame = frame;
    this.bounds = boundsOf(q, frame);
    const { from = -Infinity, to = Infinity } = this.bounds?.times ?? {};
    this.runsOn = to >= frame.now;
    if (from === -Infinity && this.runsOn) this.range = EVERYTHING;
  }

  get hasTimeRange(): boolean {
    return this.range !== EVERYTHING;
  }

  /** `everywhere` searches outside the time range too, for events that were stored long after their time. */
  choose(choice: 'search' | 'everywhere' | 'stop'): void {
    if (choice === 'everywhere') this.range = EVERYTHING;
    this.choice = choice === 'stop' ? 'stop' : 'search';
  }

  async locate(archive: Archive, reading: Reading): Promise<void> {
    const { from = -Infinity, to = Infinity } = this.bounds?.times ?? {};
    const margin = MARGIN_PAGES * archive.limits.pageEvents;
    this.range = {
      from: Number.isFinite(from) ? (await archive.locate(from - 1, reading)) + 1 - margin : 1,
      to: this.runsOn ? Infinity : (await archive.locate(to, reading)) + margin,
    };
  }
}
