import type { Clock } from '../../lib/clock.ts';
import type { Limits } from '../log/limits.ts';
import { Context, type Viewpoint } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import { Task } from '../sync/loader.ts';
import type { Replica } from '../sync/replica.ts';
import { MS } from '../sync/timings.ts';
import { Archive } from './archive.ts';
import { AddressFilter } from './filter.ts';
import { includes, type Need, needAround, REACHES, USUAL_SHARE } from './need.ts';
import type { OldRange } from './old-range.ts';
import type { HistoryNeed, HistoryRequest } from './request.ts';
import { runNeed } from './run-need.ts';
import { NOT_YET, type PastStatus } from './status.ts';
import { TimeRanges, type WantedRange } from './time-range.ts';

export interface PastHost {
  loaded: Store;
  /** Undefined for a file. */
  replica: Replica | undefined;
  limits: Limits;
  clock: Clock;
  /** When the store was last known to be current; undefined for a file. */
  currentAt(): number | undefined;
  changed(): void;
}

/** Fetches what the address asks for and is not loaded, and picks the store that answers each question. */
export class Past {
  readonly #host: PastHost;
  readonly #archive: Archive;
  readonly #ranges: TimeRanges | undefined;
  /** Finds the `seq` of the address's time, or of its filter's times. */
  readonly #locating: Task | undefined;
  #request: HistoryRequest = {};
  #located: PastStatus['located'];
  /** The last filter and its search results, kept while the user visits another view. */
  #kept: { filter: AddressFilter; at: number | undefined } | undefined;
  #fetchedAt = -Infinity;
  #stopWaiting = (): void => {};

  constructor(host: PastHost) {
    const { loaded, replica, limits, clock } = host;
    this.#host = host;
    this.#archive = new Archive(loaded, replica, limits, clock);
    this.#ranges = replica && new TimeRanges(this.#archive, replica, limits);
    this.#locating = replica && new Task(replica.reader);
  }

  /** While true, the loading of recent history waits, to leave the network to what the address asks for. */
  get isBusy(): boolean {
    return !this.#fetching?.fault && Math.abs(this.#host.clock.now() - this.#fetchedAt) < MS.paint;
  }

  /** Call this whenever the request or the loaded events may have changed. */
  update(request: HistoryRequest): void {
    const { replica, clock, changed } = this.#host;
    const archive = this.#archive;
    if (request !== this.#request) replica?.reader.allowance.noteVisit();
    if (this.#fetching) this.#fetchedAt = clock.now();
    this.#request = request;
    this.#locate();
    archive.fetchFor(this.#locating?.isRunning ? [] : this.#unmetNeeds());
    archive.keepFor(this.#needs());
    replica?.leaveRoomFor(this.#stores().map(({ log }) => log));
    this.#ranges?.update(this.#wantedRange);
    this.#kept?.filter.searchUpTo(this.#isSearchDue ? this.#searchUpTo() : 0);
    if (this.#fetching) this.#fetchedAt = clock.now();
    this.#stopWaiting();
    // No event ends the wait for a paint or for a future time, so a timer must.
    if (this.isBusy || this.#at === NOT_YET) this.#stopWaiting = clock.after(MS.paint, changed);
  }

  chooseSearch(choice: 'search' | 'everywhere' | 'stop'): void {
    const filter = this.#filter;
    if (choice === 'everywhere') filter?.widen();
    if (filter) filter.choice = choice === 'stop' ? 'stop' : 'search';
  }

  stopRange(): void {
    if (this.#wantedRange) this.chooseSearch('stop');
  }

  context(viewpoint: Viewpoint, need: HistoryNeed): Context {
    const { loaded, clock, currentAt } = this.#host;
    const oldRange = this.#oldRangeFor(viewpoint, need);
    const filter = this.#filter;
    const isFiltered = filter && need.of === 'filter' && need.q.trim() === filter.q;
    const upTo = this.#unloadedUpTo(oldRange);
    return new Context(oldRange?.store ?? loaded, viewpoint, clock, currentAt(), {
      loaded,
      olderHits: isFiltered ? (seq, frame) => filter.hits(Math.min(seq, upTo), frame) : undefined,
    });
  }

  status(): PastStatus {
    const { oldest, oldRanges } = this.#archive;
    const shown = this.#archive.oldRangeFor(this.#runNeed() ?? this.#viewNeed());
    const isOfOldRange = this.#archive.oldRangeFor(this.#rangeNeed()) !== undefined;
    const search = this.#isSearchable && this.#filter?.status(this.#searchUpTo(), isOfOldRange);
    const { time } = this.#request;
    return {
      oldest,
      q: this.#request.filter?.q,
      located: time !== undefined && this.#at !== undefined ? { time, seq: this.#at } : undefined,
      oldRanges: oldRanges.flatMap(({ ready }) => ready ?? []),
      shown: shown?.status(this.#host.clock.now()),
      range: this.#rangeState(),
      events: this.#stores().reduce((sum, { log }) => sum + log.count, 0),
      fetching: this.#fetching,
      search: search || undefined,
    };
  }

  /** Undefined for the present, and while a time is being looked for. */
  get #at(): number | undefined {
    const { at, time } = this.#request;
    if (time === undefined) return at;
    if (time === this.#located?.time) return this.#located.seq;
    return time > (this.#host.currentAt() ?? Infinity) ? NOT_YET : undefined;
  }

  get #filter(): AddressFilter | undefined {
    const { filter } = this.#request;
    const kept = this.#kept;
    const isSame = kept?.filter.q === filter?.q && kept?.filter.search.frame.isUtc === filter?.isUtc;
    return isSame && (!kept?.filter.bounds?.isRelative || kept.at === this.#at) ? kept?.filter : undefined;
  }

  get #isSearchable(): boolean {
    return this.#request.filter?.of === 'events';
  }

  get #wantedRange(): WantedRange | undefined {
    const [filter, at] = [this.#filter, this.#at];
    const isOfStates = this.#request.filter?.of === 'states';
    return filter?.hasTimeRange ? { filter, moment: this.#around(at, 'moment'), isOfStates } : undefined;
  }

  #rangeNeed(): Need | undefined {
    const wanted = this.#wantedRange;
    return wanted && this.#ranges?.need(wanted);
  }

  #rangeState(): PastStatus['range'] {
    const wanted = this.#wantedRange;
    if (!wanted || this.#ranges?.isWhole(wanted) !== false) return undefined;
    const isStopped = wanted.filter.choice === 'stop';
    if (!isStopped && (this.#archive.isLoading || this.#fetching)) return 'loading';
    // On the list of events, a search takes over.
    return this.#isSearchable ? undefined : isStopped ? 'stopped' : 'cut';
  }

  #renewFilter(): void {
    const { filter, time } = this.#request;
    const { reader } = this.#archive;
    if (!filter || this.#filter || !reader) return;
    // A relative time counts from the moment shown, which must be at hand first.
    const at = this.#at;
    const moment = this.#around(at, 'moment');
    if (moment ? !this.#archive.isMet(moment) : time !== undefined && at === undefined) return;
    const { frame } = this.context({ at, time, isUtc: filter.isUtc }, { of: 'moment' });
    this.#kept?.filter.searchUpTo(0);
    this.#kept = {
      filter: new AddressFilter(filter.q, { ...frame }, this.#archive, reader, this.#host.limits),
      at,
    };
  }

  #stores(): Store[] {
    const stores = this.#archive.oldRanges.map(({ store }) => store);
    return this.#kept ? [...stores, this.#kept.filter.search.found] : stores;
  }

  #around(seq: number | undefined, what: keyof typeof REACHES): Need | undefined {
    return needAround(seq, REACHES[what], this.#host.limits.pageEvents, this.#archive.kept);
  }

  #viewNeed(): Need | undefined {
    return this.#at === undefined ? this.#rangeNeed() : this.#around(this.#at, 'moment');
  }

  #runNeed(seq = this.#request.run): Need | undefined {
    const { limits, clock } = this.#host;
    return runNeed(seq, this.#archive, limits.pageEvents, clock.now());
  }

  #needs(): Need[] {
    const { vs, event } = this.#request;
    const other = vs === undefined ? undefined : this.#runNeed(vs);
    const moment = this.#around(this.#at, 'moment');
    const needs = [moment, this.#runNeed(), other, this.#around(event, 'event'), this.#rangeNeed()];
    return needs.filter((need) => need !== undefined);
  }

  #unmetNeeds(): Need[] {
    const isStopped = (need: Need): boolean => need.share > USUAL_SHARE && this.#filter?.choice === 'stop';
    return this.#needs().filter((need) => !isStopped(need) && !this.#archive.isMet(need));
  }

  #oldRangeFor({ at }: Viewpoint, need: HistoryNeed): OldRange | undefined {
    const archive = this.#archive;
    if (need.of === 'present') return undefined;
    const ofFilter = need.of === 'filter' ? this.#rangeNeed() : undefined;
    const view = archive.oldRangeFor(at === undefined ? ofFilter : this.#around(at, 'moment'));
    if (need.of !== 'event') return view;
    const { seq } = need;
    if (seq === this.#request.run || seq === this.#request.vs) return archive.oldRangeFor(this.#runNeed(seq));
    const shown = archive.oldRangeFor(this.#runNeed() ?? this.#viewNeed());
    return shown?.ready && includes(shown.ready, seq)
      ? shown
      : archive.oldRangeFor(this.#around(seq, 'event'));
  }

  /** The newest event from before an old range, or from before the loaded events. */
  #unloadedUpTo(oldRange: OldRange | undefined): number {
    return (oldRange?.range ?? this.#archive.loadedRange).from - 1;
  }

  #searchUpTo(): number {
    const need = this.#viewNeed();
    const isStopped = this.#filter?.choice === 'stop' && this.#at === undefined;
    if (need && !this.#archive.isMet(need) && !isStopped) return 0;
    return Math.min(this.#at ?? Infinity, this.#unloadedUpTo(this.#archive.oldRangeFor(need)));
  }

  /** Recent history, while it loads, may yet bring all that a search would read. */
  get #isSearchDue(): boolean {
    const filter = this.#filter;
    if (!filter || !this.#isSearchable) return false;
    const isAskedFor = filter.choice !== undefined && !filter.hasTimeRange;
    return (
      isAskedFor || !this.#archive.isLoading || this.#archive.oldRangeFor(this.#viewNeed()) !== undefined
    );
  }

  get #fetching(): PastStatus['fetching'] {
    return this.#locating?.isRunning ? { fault: this.#locating.fault } : this.#archive.growing?.fetching;
  }

  /** Turns the address's times into `seq`s: first the moment's, and then the filter's, which may count back from it. */
  #locate(): void {
    const archive = this.#archive;
    const { time } = this.#request;
    if (time !== undefined && this.#at === undefined) {
      if (this.#locating) {
        this.#locating.run(time, async (reading) => {
          const seq = await archive.locate(time, reading);
          if (!reading.signal.aborted) this.#located = { time, seq };
        });
        return;
      }
      this.#located = { time, seq: archive.locateLoaded(time) };
    }
    this.#renewFilter();
    const filter = this.#filter;
    // A range that runs to the present is loaded by its time. Only a search of what did not fit needs its `seq`.
    const isByTime = filter?.runsOn && this.#at === undefined && (!this.#isSearchable || archive.isLoading);
    if (filter && !filter.range && !isByTime)
      this.#locating?.run(filter, (reading) => filter.locate(reading));
    else this.#locating?.stop();
  }
}
