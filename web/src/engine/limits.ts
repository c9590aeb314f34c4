export interface Limits {
  /** The window of held events. Past either figure the oldest leave. */
  events: number;
  bytes: number;
  /** How many events load by themselves behind the first screen. */
  recentEvents: number;
  /** Past this many, ended cells leave, oldest first, unless they still have events in the window. */
  endedCells: number;
  segmentEvents: number;
  pageEvents: number;
}

export const LIMITS: Limits = {
  events: 1_000_000,
  bytes: 1_000_000_000,
  recentEvents: 100_000,
  endedCells: 150_000,
  segmentEvents: 1024,
  pageEvents: 1000,
};
