import type { Clock } from '../lib/clock.ts';
import { boundedMemo, weakMemo } from '../lib/memo.ts';
import type { Intake } from './changes.ts';
import type { Refusal } from './files/report.ts';
import { seqAt, timeAt } from './log/segment.ts';
import { OpenFiles } from './open-files.ts';
import { locateLoaded } from './past/locate.ts';
import { Past } from './past/past.ts';
import type { HistoryNeed, HistoryRequest } from './past/request.ts';
import type { PastStatus } from './past/status.ts';
import { Context, type Viewpoint } from './state/context.ts';
import { Store } from './state/store.ts';
import type { Status } from './status.ts';
import type { Host } from './sync/ports.ts';
import type { Replica } from './sync/replica.ts';
import { Session } from './sync/session.ts';
import { NOT_STARTED } from './sync/session-status.ts';

const NOTHING: HistoryRequest = {};
const MOST_TIMES = 100;

/** Holds the server's history and an open file's. The file is shown if there is one, and otherwise the server's. */
export class Histories {
  readonly files: OpenFiles;
  session: Session | undefined;
  /** The console was started with files, so `connect` does nothing. */
  hasNoServer = false;
  readonly #host: Host;
  readonly #blank: Store;
  readonly #pastOf = weakMemo((replica: Replica) => new Past(replica, this.#currentAt));
  /** For each file's store, a cache from a time in the address to that time's `seq`. */
  readonly #timesIn = weakMemo((_: Store) => boundedMemo<number>(MOST_TIMES));
  #request: HistoryRequest = {};
  #lastId = 0;
  readonly #idOf = weakMemo((_: Store) => ++this.#lastId);

  constructor(host: Host) {
    this.#host = host;
    this.files = new OpenFiles(host);
    this.#blank = new Store(host.limits);
  }

  get store(): Store {
    return this.files.shown?.store ?? this.session?.replica?.store ?? this.#blank;
  }

  /** Undefined for a file, which holds all that there is. */
  get past(): Past | undefined {
    const replica = this.files.shown ? undefined : this.session?.replica;
    return replica && this.#pastOf(replica);
  }

  get isLoading(): boolean {
    const { connection, history, opening } = this.status();
    return opening !== undefined || (connection === 'live' && history?.loading !== undefined);
  }

  get intake(): Intake {
    const { log, evictedUpTo } = this.store;
    const { snapshots, jumps } = this.session?.replica ?? {};
    return {
      received: log.count + evictedUpTo,
      stage: `${log.count > 0} ${snapshots?.isListing} ${!jumps?.missing.length}`,
    };
  }

  connect(): void {
    if (this.hasNoServer) return;
    this.session?.tell('renewed');
    this.session ??= new Session(this.#host);
  }

  /** Shows the files that the command line named, or with none goes back to the server. */
  async takeGiven(names: readonly string[]): Promise<Refusal | undefined> {
    const hadNoServer = this.hasNoServer;
    this.hasNoServer = names.length > 0;
    if (this.hasNoServer) {
      this.session?.tell('stopped');
      this.session = undefined;
      return this.files.openGiven(names);
    }
    if (hadNoServer) {
      this.files.close();
      this.connect();
    }
    return undefined;
  }

  visit(request: HistoryRequest): void {
    this.#request = request;
    this.#host.changed();
  }

  /** Starts whatever fetching has become due. Call this after any change. */
  update(): void {
    const { replica, isFollowing = false } = this.session ?? {};
    if (!replica) return;
    const past = this.#pastOf(replica);
    past.update(this.files.shown ? NOTHING : this.#request);
    replica.update(isFollowing, !past.isBusy);
  }

  contextFor(viewpoint: Viewpoint, need: HistoryNeed): Context {
    const currentAt = this.files.shown ? undefined : this.#currentAt();
    return this.past?.context(viewpoint, need) ?? new Context(this.store, viewpoint, this.#clock, currentAt);
  }

  status(): Omit<Status, 'revision' | 'signatures'> {
    const { store, hasNoServer } = this;
    const { shown: file, opening } = this.files;
    const replica = file ? undefined : this.session?.replica;
    const first = store.log.first();
    const session = this.session?.status() ?? NOT_STARTED;
    return {
      ...session,
      connection: file || (hasNoServer && !opening) ? 'file' : session.connection,
      now: this.#clock.now(),
      historyId: store === this.#blank ? 0 : this.#idOf(store),
      seq: replica?.settledSeq ?? store.cursor,
      events: store.log.count,
      first: first && { seq: seqAt(first), time: timeAt(first) },
      gapCount: store.gaps.all.length,
      latestGaps: store.gaps.all.slice(-5),
      droppedCells: store.cells.dropped,
      droppedFormations: store.formations.dropped,
      history: replica?.history.status(),
      past: file ? this.#pastOfFile(store) : this.past?.status(),
      hasNoServer,
      file: file?.report,
      opening,
    };
  }

  #pastOfFile(store: Store): PastStatus {
    const { time } = this.#request;
    if (time === undefined) return { oldRanges: [], events: 0 };
    const seq = this.#timesIn(store)(String(time), () => locateLoaded(store.log, time, this.#clock.now()));
    return { located: { time, seq }, oldRanges: [], events: 0 };
  }

  get #clock(): Clock {
    return this.session?.serverClock ?? Date;
  }

  readonly #currentAt = (): number => this.session?.status().currentAt ?? this.#clock.now();
}
