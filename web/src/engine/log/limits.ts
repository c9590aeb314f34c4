export interface Limits {
  /** The window of loaded events. Past either figure the oldest leave. */
  events: number;
  bytes: number;
  /** How many events load by themselves behind the first screen. */
  recentEvents: number;
  /** Past this many, cells and formations that have no event in the window leave, oldest first. */
  cells: number;
  formations: number;
  segmentEvents: number;
  pageEvents: number;
}

export const LIMITS: Limits = {
  events: 1_000_000,
  bytes: 1_000_000_000,
  recentEvents: 100_000,
  cells: 150_000,
  formations: 20_000,
  segmentEvents: 1024,
  pageEvents: 1000,
};
