export interface Limits {
  /** The window of loaded events. Past either limit, the oldest are evicted. */
  events: number;
  bytes: number;
  /** How many events are loaded in the background after the first screen. */
  recentEvents: number;
  /** Past these totals, cells and formations with no loaded event are evicted: finished first, then oldest first. */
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
