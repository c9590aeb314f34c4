import { type Cell, tookOf } from '../../cellos/cell.ts';
import type { Formation } from '../../cellos/formation.ts';
import { patternOf } from '../../cellos/runs/patterns.ts';
import type { Run } from '../../cellos/runs/run.ts';
import type { Stated } from '../../cellos/runs/stated.ts';
import { type Clock, sleep } from '../../lib/clock.ts';
import type { Hits } from '../log/hits.ts';
import type { Log } from '../log/log.ts';
import { seqAt, timeAt } from '../log/segment.ts';
import { isWild, type TimeScale, timeScaleOf } from '../log/time-scale.ts';
import type { Store } from './store.ts';

export interface TimeFrame {
  /** What `-15m` counts back from. */
  now: number;
  /** How a time without a zone is read. */
  isUtc: boolean;
}

/** The moment and the time zone that the page shows. They come with every question. */
export interface Viewpoint {
  /** Just after this event; undefined for the present. */
  at: number | undefined;
  /** The time that was asked for, if `at` was found from one. */
  time?: number;
  isUtc: boolean;
}

/** The history that a context can reach outside its own store. */
export interface Beyond {
  /** The store that follows the stream. */
  loaded: Store;
  /** The question's matches among events from before the store, up to a `seq`. */
  olderHits?(upTo: number, frame: TimeFrame): readonly Hits[];
}

/** Something besides the events that a cached value can depend on, as a function that returns its current version. */
export type Dependency = (context: Context) => unknown;

export const MOMENT: Dependency = ({ at }) => at;
/** The exact time of the moment, for how long a run has been running. */
const TIME: Dependency = ({ now }) => now;
/** The time that a filter such as `time:>-5m` counts from. */
const CLOCK: Dependency = ({ filterTime }) => filterTime;
const ZONE: Dependency = ({ isUtc }) => isUtc;
/** Which formations there are at the moment, and their members. */
export const FORMATIONS: Dependency = ({ store: { formations }, at }) =>
  formations.entries.size > 0 && `${formations.membershipVersion} ${at}`;
/** Which job ids are known to recur. */
export const JOBS: Dependency = ({ store, at }) => store.cells.jobs.versionAt(at);
const LABELS: Dependency = (context) => String(labelNamesAt(context));
/** When each pipeline began. That changes only when events come out of order. */
const PIPELINES: Dependency = ({ store }) => store.cells.jobs.pipelines.revision;
/** The keys, and how far the signatures have been checked with them. */
export const SIGNATURES: Dependency = ({ store }) => store.checks.version;
/** Which run each event belongs to. That changes only when events come out of order. */
export const RUNS: Dependency = ({ store }) => store.cells.revision();
export const GAPS: Dependency = ({ store }) => store.gaps.version;
export const UNREVOKED: Dependency = ({ store }) => store.unrevoked.version();

const labelNamesAt = ({ store, at = Infinity }: Context): string[] =>
  [...store.cells.jobs.labels].flatMap(([name, seq]) => (seq <= at ? name : [])).sort();

/** In the present, relative times count from a whole second, so that their matches can be cached that long. */
const CLOCK_STEP_MS = 1000;
const SCAN_BUDGET_MS = 50;
const LONGEST_STEP_MS = 8;
const SEGMENTS_ALWAYS_READ = 8;
const LONGEST_WALK_BACK = 1000;

/** The time of event `seq`, or of the nearest before it that has a believable one. */
function timeUpTo(log: Log, seq: number, scale: TimeScale): number | undefined {
  let ref = log.upTo(seq);
  for (let steps = 0; ref && steps < LONGEST_WALK_BACK; steps++) {
    const time = timeAt(ref);
    if (time !== undefined && !isWild(time, scale)) return time;
    ref = log.upTo(seqAt(ref) - 1);
  }
  return undefined;
}

/** A store, seen at one moment. Every answer is a function of one. */
export class Context {
  readonly store: Store;
  /** The store that follows the stream. It differs from `store` only while old history is shown. */
  readonly loaded: Store;
  readonly at: number | undefined;
  /** The time of the moment shown, for ages and durations. Undefined if the events do not give it. */
  readonly now: number | undefined;
  readonly isUtc: boolean;
  readonly filterTime: number;
  readonly olderHits: Beyond['olderHits'];
  readonly askedAt: number;
  readonly #currentAt: number | undefined;
  readonly #clock: Clock;
  #timeScale: TimeScale | undefined;
  #named = new Set<Dependency>();

  /** `clock` is the server's. `currentAt` is the time shown as the present, by default the end of `timeScale`. */
  constructor(
    store: Store,
    { at: asked, time, isUtc }: Viewpoint,
    clock: Clock,
    currentAt: number | undefined,
    beyond?: Beyond,
  ) {
    // A moment past the newest event is treated as the present.
    const at = asked !== undefined && asked > store.cursor ? undefined : asked;
    const askedAt = clock.now();
    this.store = store;
    this.loaded = beyond?.loaded ?? store;
    this.olderHits = beyond?.olderHits;
    this.at = at;
    this.askedAt = askedAt;
    this.#currentAt = currentAt;
    this.now = at === undefined ? this.presentTime : (time ?? timeUpTo(store.log, at, this.timeScale));
    const isPresent = at === undefined && currentAt !== undefined;
    this.filterTime = isPresent ? askedAt - (askedAt % CLOCK_STEP_MS) : (this.now ?? askedAt);
    this.isUtc = isUtc;
    this.#clock = clock;
  }

  /** A context just after the store's newest event, whose clock stands still at the frame's time. */
  static fixed(store: Store, { now, isUtc }: TimeFrame): Context {
    return new Context(store, { at: store.cursor, time: now, isUtc }, { now: () => now }, now);
  }

  /** Declares a dependency of the value that is being computed. See `cached`. */
  dependOn(dependency: Dependency): void {
    this.#named.add(dependency);
  }

  /** Returns the result, and the dependencies that were declared while it was computed. */
  track<Result>(compute: () => Result): [Result, ReadonlySet<Dependency>] {
    const outer = this.#named;
    const named = new Set<Dependency>();
    this.#named = named;
    try {
      return [compute(), named];
    } finally {
      this.#named = outer;
      for (const dependency of named) outer.add(dependency);
    }
  }

  /** For reading times in a filter. Reading a property declares its dependency. */
  get frame(): TimeFrame {
    const context = this;
    return {
      get now() {
        context.dependOn(CLOCK);
        return context.filterTime;
      },
      get isUtc() {
        context.dependOn(ZONE);
        return context.isUtc;
      },
    };
  }

  tookOf(cell: Cell): number | undefined {
    if (cell.state === 'running') this.dependOn(TIME);
    return tookOf(cell, this.now);
  }

  jobOf({ id, stated }: Pick<Run, 'id' | 'stated'>): string {
    this.dependOn(JOBS);
    return this.store.cells.jobs.jobOf(id, stated, this.at);
  }

  /** The run's job, to show before the cell's id. Undefined if the job is only that id without its numbers. */
  leadingJobOf(run: Pick<Run, 'id' | 'stated'>): string | undefined {
    const job = this.jobOf(run);
    return job === patternOf(run.id) ? undefined : job;
  }

  /** The names of the labels that runs have had, in lower case. */
  labelNames(): string[] {
    this.dependOn(LABELS);
    return labelNamesAt(this);
  }

  /** The `seq` at which the run's pipeline began or, with no pipeline, the run did. Results are read in this order. */
  orderOf({ stated, firstSeq }: Run): number {
    this.dependOn(PIPELINES);
    return this.store.cells.jobs.pipelines.startOf(stated)?.seq ?? firstSeq;
  }

  /** The next pipeline of the run's branch, if that began before the run became overdue. */
  supersederOf({ stated, lapsesAt = Infinity }: Pick<Run, 'stated' | 'lapsesAt'>): string | undefined {
    this.dependOn(PIPELINES);
    const [next] = this.store.cells.jobs.pipelines.newerThan(stated, 1, this.at);
    return (next?.time ?? Infinity) < lapsesAt ? next?.pipeline : undefined;
  }

  /** Marks a silent run as superseded if `supersederOf` finds a newer pipeline, since cancelling sends no event. */
  explained<Of extends Cell & { stated?: Stated }>(cell: Of): Of {
    const { doubt, stated, lapsesAt } = cell;
    const isSilent = doubt === 'overdue' || doubt === 'overtaken';
    return isSilent && stated && this.supersederOf({ stated, lapsesAt })
      ? { ...cell, doubt: 'superseded' }
      : cell;
  }

  /** The formations that the cell belongs to, as of this moment. See `FormationIndex.formationsOf`. */
  formationsOf(cell: { id: string; specId?: string }): Formation[] {
    this.dependOn(FORMATIONS);
    return this.store.formations.formationsOf(cell, this.at);
  }

  /** The times that a chart of the store's events should span. Pass it to `isWild` to tell if a time is an outlier. */
  get timeScale(): TimeScale {
    this.#timeScale ??= timeScaleOf(this.store.log, this.askedAt);
    return this.#timeScale;
  }

  /** The time up to which the store is current, whatever moment is shown. For a file, where its events end. */
  get presentTime(): number | undefined {
    if (this.#currentAt !== undefined) return this.#currentAt;
    const { from, to } = this.timeScale;
    return from <= to ? to : undefined;
  }

  /**
   * Returns a test of whether the answer's time is up, to call before each segment. The answer is then partial.
   * The first few calls always return false, or one slow stage would starve the next.
   */
  budget(): () => boolean {
    let segments = 0;
    return () => {
      segments++;
      return segments > SEGMENTS_ALWAYS_READ && this.#clock.now() - this.askedAt > SCAN_BUDGET_MS;
    };
  }

  /** Runs `steps`, pausing between them for live events and other questions. The store may change during a pause. */
  async inTurns(steps: Iterable<void>): Promise<void> {
    let resumedAt = this.#clock.now();
    for (const _ of steps) {
      if (this.#clock.now() - resumedAt < LONGEST_STEP_MS) continue;
      await sleep(0);
      resumedAt = this.#clock.now();
    }
  }

  /** Every run of this moment, oldest first, in arrays that never change and so can be cache keys. */
  runs(): (readonly Run[])[] {
    return this.store.runs(this);
  }

  /** Every cell of this moment, in the order in which the console first saw them. */
  cells(): readonly Cell[] {
    return this.store.cellStates.at(this);
  }
}
