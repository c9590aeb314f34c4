/** What the page's address asks for. The engine fetches whatever of it is not loaded. */
export interface HistoryRequest {
  /** The moment shown: just after the event with `seq` `at`, or else at `time`. */
  at?: number;
  time?: number;
  /** The event in the inspector. */
  event?: number;
  /** An event of the run whose page is open. */
  run?: number;
  /** An event of the run that it is compared with. */
  vs?: number;
  /**
   * The view's filter. Only Events can show what a search of the server finds. `states` stands for the
   * lists of cells and formations, for whose time filters no old range is fetched.
   */
  filter?: { q: string; isUtc: boolean; of: 'events' | 'states' | 'other' };
}

/** Which history a question is answered from, when the loaded events do not have it. */
export type HistoryNeed =
  /** What leads up to the moment shown. */
  | { of: 'moment' }
  /** At a past moment, what leads up to it. In the present, the time range of the filter in the address. */
  | { of: 'filter'; q: string }
  /** What lies around an event. */
  | { of: 'event'; seq: number }
  /** The loaded events, whatever moment is shown. */
  | { of: 'present' };
