import type { SeqRange } from '../log/ranges.ts';
import type { FaultReport } from '../sync/fault.ts';

/** Stands for the `seq` of a time that has not come yet. It is past every event, so the present is shown. */
export const NOT_YET = 10 ** 15 - 1;

export interface Point {
  seq: number;
  time: number | undefined;
}

export interface OldRangeStatus {
  first: Point;
  last: Point;
  events: number;
  gaps: SeqRange[];
}

export interface SearchStatus {
  q: string;
  state: 'offered' | 'running' | 'done' | 'full';
  /** How many events that are not loaded may match, and how many of those have been searched. */
  total: number;
  searched: number;
  /** The searched events, and those that were fetched and wait to be searched. */
  fetched: number;
  found: number;
  reachedTime: number | undefined;
  /** Only the part of the stream where the filter's times belong is searched. */
  isNarrowed: boolean;
  fault: FaultReport | undefined;
}

/** What is known of the server's history before the loaded events. */
export interface PastStatus {
  /** The oldest event that the server keeps. */
  oldest?: Point;
  /** The address's filter, as the engine was last told it. */
  q?: string;
  /** The time in the address, and the `seq` of the last event up to that time. */
  located?: { time: number; seq: number };
  /** The part of each old range that is ready to be shown. */
  oldRanges: SeqRange[];
  /** The old range that the view is answered from, if it is not answered from the loaded events. */
  shown?: OldRangeStatus;
  /** Why the view lacks the start of the filter's time range: still loading, stopped by the user, or cut short. */
  range?: 'loading' | 'stopped' | 'cut';
  /** How many events the old ranges and the search results hold. */
  events: number;
  /** The fetch under way. `share` is its progress from 0 to 1, and is absent while a time's `seq` is being found. */
  fetching?: { share?: number; fault?: FaultReport };
  search?: SearchStatus;
}
