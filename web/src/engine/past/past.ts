import { Context, type Viewpoint } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import { Task } from '../sync/loader.ts';
import type { Replica } from '../sync/replica.ts';
import { Archive } from './archive.ts';
import { AddressFilter } from './filter.ts';
import { HistorySearch } from './history-search.ts';
import { EVENT_REACH, includes, MOMENT_REACH, type Need } from './need.ts';
import type { OldRange } from './old-range.ts';
import type { HistoryNeed, HistoryRequest } from './request.ts';
import { runNeed } from './run-need.ts';
import { NOT_YET, type PastStatus } from './status.ts';
import { planRange, type RangePlan } from './time-range.ts';

/** Fetches what the address asks for and is not loaded, and picks the store that answers each question. */
export class Past {
  readonly #archive: Archive;
  readonly #currentAt: () => number;
  /** Finds the `seq` of the address's time, or of its filter's times. */
  readonly #locating: Task;
  #request: HistoryRequest = {};
  #located: PastStatus['located'];
  /** The last filter's search, kept while the user visits another view, and the `seq` shown when it was made. */
  #kept: { search: HistorySearch; at: number | undefined } | undefined;

  /** `currentAt` gives the time shown as the present. It stands still during an outage. */
  constructor(replica: Replica, currentAt: () => number) {
    this.#archive = new Archive(replica);
    this.#currentAt = currentAt;
    this.#locating = new Task(replica.reader);
  }

  /** The address's filter. A new filter appears here only once the moment shown has been loaded. */
  get filter(): AddressFilter | undefined {
    return this.#search?.filter;
  }

  /** While true, recent history does not start to load, which leaves the network to what the address asks for. */
  get isBusy(): boolean {
    return this.#fetching !== undefined && !this.#fetching.fault;
  }

  /** Call this whenever the request or the loaded events may have changed. */
  update(request: HistoryRequest): void {
    const archive = this.#archive;
    const { replica, growing } = archive;
    if (request !== this.#request) replica.reader.allowance.noteVisit();
    this.#request = request;
    if (growing?.need) growing.fetch(growing.need);
    this.#locate();
    const isStopped = this.filter?.choice === 'stop';
    const { need, extension = 0 } = this.#range;
    const unmet = this.#needs(isStopped ? undefined : need).filter((one) => !archive.isMet(one));
    archive.fetchFor(this.#locating.isRunning ? [] : unmet);
    archive.keepFor(this.#needs(need));
    replica.leaveRoomFor(this.#stores());
    replica.extendBy(isStopped ? 0 : extension);
    this.#kept?.search.searchUpTo(this.#isSearchDue ? this.#searchUpTo() : 0);
  }

  context(viewpoint: Viewpoint, need: HistoryNeed): Context {
    const { loaded, clock } = this.#archive;
    const oldRange = this.#oldRangeFor(viewpoint, need);
    const search = this.#search;
    const isFiltered = search && need.of === 'filter' && need.q.trim() === search.filter.q;
    const upTo = this.#unloadedUpTo(oldRange);
    return new Context(oldRange?.store ?? loaded, viewpoint, clock, this.#currentAt(), {
      loaded,
      olderHits: isFiltered ? (seq, frame) => search.hits(Math.min(seq, upTo), frame) : undefined,
    });
  }

  status(): PastStatus {
    const archive = this.#archive;
    const { time, filter } = this.#request;
    const isOfOldRange = archive.oldRangeFor(this.#range.need) !== undefined;
    return {
      oldest: archive.oldest,
      q: filter?.q,
      located: time !== undefined && this.#at !== undefined ? { time, seq: this.#at } : undefined,
      oldRanges: archive.oldRanges.flatMap(({ ready }) => ready ?? []),
      shown: this.#shown?.status(archive.clock.now()),
      range: this.#rangeState(),
      events: this.#stores().reduce((sum, { log }) => sum + log.count, 0),
      fetching: this.#fetching,
      search: this.#isSearchable ? this.#search?.status(this.#searchUpTo(), isOfOldRange) : undefined,
    };
  }

  /** The `seq` of the moment shown. Undefined for the present, and while a time's `seq` is being looked for. */
  get #at(): number | undefined {
    const { at, time } = this.#request;
    if (time === undefined) return at;
    if (time === this.#located?.time) return this.#located.seq;
    return time > this.#currentAt() ? NOT_YET : undefined;
  }

  get #moment(): Need | undefined {
    return this.#archive.needAround(this.#at, MOMENT_REACH);
  }

  get #range(): RangePlan {
    const isOfStates = this.#request.filter?.of === 'states';
    return this.filter?.hasTimeRange ? planRange(this.#archive, this.filter, this.#moment, isOfStates) : {};
  }

  get #viewNeed(): Need | undefined {
    return this.#at === undefined ? this.#range.need : this.#moment;
  }

  get #shown(): OldRange | undefined {
    return this.#archive.oldRangeFor(runNeed(this.#request.run, this.#archive) ?? this.#viewNeed);
  }

  get #fetching(): PastStatus['fetching'] {
    return this.#locating.isRunning ? { fault: this.#locating.fault } : this.#archive.growing?.fetching;
  }

  /** The kept search, if it is of the address's filter. */
  get #search(): HistorySearch | undefined {
    const { filter } = this.#request;
    if (!filter || !this.#kept) return undefined;
    const { search, at } = this.#kept;
    const { q, frame, bounds } = search.filter;
    const isSame = q === filter.q && frame.isUtc === filter.isUtc && (!bounds?.isRelative || at === this.#at);
    return isSame ? search : undefined;
  }

  get #isSearchable(): boolean {
    return this.#request.filter?.of === 'events' && this.#search?.isPossible !== false;
  }

  /** Whether the search may run. It usually waits for recent history, which may bring all that it would read. */
  get #isSearchDue(): boolean {
    const { filter } = this;
    if (!filter || !this.#isSearchable) return false;
    const isAskedFor = filter.choice !== undefined && !filter.hasTimeRange;
    const { isLoading } = this.#archive.replica.history;
    return isAskedFor || !isLoading || this.#archive.oldRangeFor(this.#viewNeed) !== undefined;
  }

  /** All that the address needs, in the order of fetching. `ofRange` is the need of the filter's time range. */
  #needs(ofRange: Need | undefined): Need[] {
    const archive = this.#archive;
    const { run, vs, event } = this.#request;
    const ofEvents = [runNeed(run, archive), runNeed(vs, archive), archive.needAround(event, EVENT_REACH)];
    return [this.#moment, ...ofEvents, ofRange].filter((need) => need !== undefined);
  }

  #stores(): Store[] {
    const stores = this.#archive.oldRanges.map(({ store }) => store);
    return this.#kept ? [...stores, this.#kept.search.found] : stores;
  }

  #rangeState(): PastStatus['range'] {
    if (!this.#range.isPartial) return undefined;
    const isStopped = this.filter?.choice === 'stop';
    if (!isStopped && (this.#archive.replica.history.isLoading || this.#fetching)) return 'loading';
    // The Events view shows the status of its search instead, since that covers the rest of the range.
    return this.#isSearchable ? undefined : isStopped ? 'stopped' : 'cut';
  }

  #oldRangeFor({ at }: Viewpoint, need: HistoryNeed): OldRange | undefined {
    const archive = this.#archive;
    if (need.of === 'present') return undefined;
    if (need.of !== 'event') {
      const ofFilter = need.of === 'filter' ? this.#range.need : undefined;
      return archive.oldRangeFor(at === undefined ? ofFilter : archive.needAround(at, MOMENT_REACH));
    }
    const { seq } = need;
    if (seq === this.#request.run || seq === this.#request.vs)
      return archive.oldRangeFor(runNeed(seq, archive));
    const shown = this.#shown;
    const isShown = shown?.ready && includes(shown.ready, seq);
    return isShown ? shown : archive.oldRangeFor(archive.needAround(seq, EVENT_REACH));
  }

  /** The `seq` just before `oldRange` or, without one, just before the loaded events. */
  #unloadedUpTo(oldRange: OldRange | undefined): number {
    return (oldRange?.range ?? this.#archive.loadedRange).from - 1;
  }

  #searchUpTo(): number {
    const need = this.#viewNeed;
    const isStopped = this.filter?.choice === 'stop' && this.#at === undefined;
    if (need && !this.#archive.isMet(need) && !isStopped) return 0;
    return Math.min(this.#at ?? Infinity, this.#unloadedUpTo(this.#archive.oldRangeFor(need)));
  }

  /** Turns the address's times into `seq`s: first the moment's, and then the filter's, which may count back from it. */
  #locate(): void {
    const [archive, at, moment] = [this.#archive, this.#at, this.#moment];
    const { time, filter: asked } = this.#request;
    if (time !== undefined && at === undefined) {
      this.#locating.run(time, async (reading) => {
        const seq = await archive.locate(time, reading);
        if (!reading.signal.aborted) this.#located = { time, seq };
      });
      return;
    }
    // A relative time counts from the moment shown, which must be at hand first.
    if (asked && !this.#search && (!moment || archive.isMet(moment))) {
      const { frame } = this.context({ at, time, isUtc: asked.isUtc }, { of: 'moment' });
      this.#kept?.search.searchUpTo(0);
      this.#kept = { search: new HistorySearch(new AddressFilter(asked.q, { ...frame }), archive), at };
    }
    const { filter } = this;
    // A range up to the present is loaded by an estimate (`missingSince`), so only a search needs its exact start.
    const isByTime =
      filter?.runsOn && at === undefined && (!this.#isSearchable || archive.replica.history.isLoading);
    if (!filter || filter.range || isByTime) this.#locating.stop();
    else this.#locating.run(filter, (reading) => filter.locate(archive, reading));
  }
}
