import { objectOf, textOf } from '../cellos/json.ts';
import type { Clock } from '../lib/clock.ts';
import { Pause } from '../lib/clock.ts';
import { loadAhead } from '../lib/load-ahead.ts';
import { weakMemo } from '../lib/memo.ts';
import { listOf } from '../lib/words.ts';
import type { Progress } from './files/collector.ts';
import { FileError } from './files/errors.ts';
import type { OpenedFile, Refusal } from './files/report.ts';
import { fetchGiven } from './given.ts';
import { LIMITS, type Limits } from './log/limits.ts';
import { seqAt, timeAt } from './log/segment.ts';
import { PastGateway } from './past/gateway.ts';
import type { About, Past } from './past/past.ts';
import type { HistoryRequest } from './past/request.ts';
import { type AnswerOf, type ParamsOf, QUESTIONS, type Question } from './questions.ts';
import { asksOfSignatures, SignatureGateway } from './signatures/gateway.ts';
import { Context, type Viewpoint } from './state/context.ts';
import { Store } from './state/store.ts';
import type { Status } from './status.ts';
import type { Ports } from './sync/ports.ts';
import { Session } from './sync/session.ts';

/** Ages and durations move even when nothing happens. */
const IDLE_TICK_MS = 1000;
const LONGEST_TURN_MS = 30;
const FLOOD_EVENTS_PER_MS = 2;
const FLOOD_STEP_MS = 50;
const LONGEST_FLOOD_WAIT_MS = 1000;

/** The page's one counterpart: it follows the server, or holds a file, and answers questions. */
export class Engine {
  readonly #ports: Ports;
  readonly #limits: Limits;
  readonly #blank: Store;
  readonly #idle: Pause;
  readonly #gateway = new PastGateway(() => this.#reconsider());
  readonly #signatures: SignatureGateway;
  #session: Session | undefined;
  /** What the command line gave, as it was last taken up. */
  #given: string | undefined;
  #hasNoServer = false;
  #file: { store: Store; report: OpenedFile } | undefined;
  #opening: Status['opening'];
  #revision = 1;
  #histories = 0;
  #yieldedAt = 0;
  #floodMark = { received: 0, at: 0 };
  readonly #historyIdOf = weakMemo((_: Store) => ++this.#histories);

  constructor(ports: Ports, limits: Limits = LIMITS) {
    this.#ports = ports;
    this.#limits = limits;
    this.#blank = new Store(limits);
    this.#idle = new Pause(ports.clock);
    this.#signatures = new SignatureGateway({
      clock: ports.clock,
      startVerifier: ports.startVerifier,
      changed: this.#changed,
      isLoading: () => this.#opening !== undefined || this.#isLoadingHistory,
    });
  }

  /** Starts following the server, or after a new sign-in starts afresh on the same history. */
  connect(): void {
    if (this.#hasNoServer) return;
    this.#session?.wake(true);
    this.#session ??= new Session(
      this.#ports,
      this.#limits,
      this.#changed,
      () => !this.#gateway.isLoading && !this.#serverPast()?.isBusy,
    );
  }

  /** The machine woke, or the tab came to the front. */
  wake(): void {
    this.#session?.wake(false);
  }

  /** Tells the engine what the page's address asks for. */
  visit(request: HistoryRequest): void {
    this.#gateway.visit(request);
    this.#reconsider();
  }

  /** Starts or stops the search of the server's history for the filter in the address. */
  searchHistory(choice: Parameters<Past['chooseSearch']>[0]): void {
    this.#past()?.chooseSearch(choice);
    this.#changed();
  }

  loadAhead(onProgress: () => void): Promise<void> {
    return loadAhead(() => void onProgress());
  }

  stop(): void {
    this.#session?.stop();
  }

  async ask<Name extends Question>(
    name: Name,
    params: ParamsOf<Name>,
    viewpoint: Viewpoint,
  ): Promise<AnswerOf<Name>> {
    const answer = QUESTIONS[name] as (context: Context, params: ParamsOf<Name>) => AnswerOf<Name>;
    const about = objectOf(params);
    const context = (): Context => this.#context(viewpoint, about);
    if (name === 'report') await this.#signatures.keysKnown;
    const q = textOf(about.by)?.toLowerCase() === 'signature' ? 'signature:' : about.q;
    return this.#signatures.answer(context, q, (shown) => answer(shown, params));
  }

  /** The page pulls changes at its own pace, so a slow or hidden page queues nothing up. */
  async statusAfter(revision: number): Promise<Status> {
    if (revision === this.#revision) await this.#idle.wait(IDLE_TICK_MS);
    await this.#waitOutFlood();
    return this.status();
  }

  status(): Status {
    const store = this.#store;
    const replica = this.#file ? undefined : this.#session?.replica;
    const first = store.log.first();
    const session = this.#session?.status() ?? Session.NOT_STARTED;
    return {
      ...session,
      connection: this.#file || (this.#hasNoServer && !this.#opening) ? 'file' : session.connection,
      revision: this.#revision,
      now: this.#serverClock.now(),
      historyId: store === this.#blank ? 0 : this.#historyIdOf(store),
      seq: replica?.settledSeq ?? store.cursor,
      events: store.log.count,
      first: first && { seq: seqAt(first), time: timeAt(first) },
      gapCount: store.gaps.all.length,
      latestGaps: store.gaps.all.slice(-5),
      droppedCells: store.cells.dropped,
      droppedFormations: store.formations.dropped,
      history: replica?.history.status(),
      past: this.#past()?.status(),
      isPastMissing: this.#gateway.hasFailed,
      signatures: this.#signatures.status(store),
      hasNoServer: this.#hasNoServer,
      file: this.#file?.report,
      opening: this.#opening,
    };
  }

  loadAll(): void {
    this.#session?.replica?.history.loadAll();
    this.#changed();
  }

  cancelLoading(): void {
    this.#session?.replica?.history.cancel();
    this.#changed();
  }

  /** Opens the files as one history. Gives the reason if they are refused; what was shown before then stays. */
  openFile(files: readonly File[]): Promise<string | undefined> {
    return this.#open(listOf(files.map(({ name }) => name)), async () => files);
  }

  /** Replaces the keys that signatures are checked with. Gives the reason if the file is refused. */
  setKeys(name: string, text: string): Promise<string | undefined> {
    return this.#signatures.setKeys(name, text);
  }

  /** Takes up the keys and the files that the command line named, once for each run of the proxy. */
  async takeGiven(): Promise<Refusal | undefined> {
    const taken = fetchGiven(this.#ports).then(async (given) => {
      if (!given || JSON.stringify(given) === this.#given) return undefined;
      this.#given = JSON.stringify(given);
      this.#signatures.isRequired = given.requiresSignatures;
      const hadNoServer = this.#hasNoServer;
      this.#hasNoServer = given.files.length > 0;
      if (this.#hasNoServer) {
        this.stop();
        this.#session = undefined;
      } else if (hadNoServer) {
        this.closeFile();
        this.connect();
      }
      const opened = this.#hasNoServer ? this.#openGiven(given.files) : undefined;
      if (given.keys) await this.setKeys(given.keys.name, given.keys.text);
      this.#changed();
      return { opened };
    });
    this.#signatures.keysKnown = taken.catch(() => undefined);
    return (await taken)?.opened;
  }

  /** Cancels a file that is being opened, or else closes the open one. */
  closeFile(): void {
    if (!this.#opening) this.#file = undefined;
    this.#opening = undefined;
    this.#changed();
  }

  async export(q: string, viewpoint: Viewpoint): Promise<Blob> {
    const [{ searchAllIn }, { exportHits }] = await Promise.all([
      import('./answers/event-search.ts'),
      import('./files/export.ts'),
    ]);
    const context = this.#context(viewpoint, { q });
    if (asksOfSignatures(q)) await this.#signatures.finish(context.store);
    return exportHits(searchAllIn(context, q).hits(viewpoint.at).all, () => this.#yieldToEvents());
  }

  async #openGiven(names: readonly string[]): Promise<Refusal | undefined> {
    const name = listOf(names);
    const reason = await this.#open(name, async (progress) => {
      const { downloadFiles } = await import('./files/download.ts');
      return downloadFiles(names, this.#ports, this.#limits, progress);
    }).catch(String);
    return reason === undefined ? undefined : { name, reason };
  }

  async #open(
    name: string,
    get: (progress: Progress) => Promise<readonly File[]>,
  ): Promise<string | undefined> {
    const opening = { name, share: 0 };
    const progress: Progress = async (share) => {
      if (this.#opening !== opening) throw new FileError('Opening was cancelled.');
      opening.share = share;
      await this.#yieldToEvents();
    };
    this.#opening = opening;
    this.#changed();
    try {
      const [{ openHistory }, { openWithReports }, files] = await Promise.all([
        import('./files/open.ts'),
        import('./report/open.ts'),
        get(progress),
      ]);
      const opened = await openWithReports(files, (histories) =>
        openHistory(histories, this.#limits, progress, this.#ports.packers),
      );
      if (this.#opening === opening) this.#file = opened;
      return undefined;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return this.#opening === opening ? error.message : undefined;
    } finally {
      if (this.#opening === opening) this.#opening = undefined;
      this.#changed();
    }
  }

  get #store(): Store {
    return this.#file?.store ?? this.#session?.replica?.store ?? this.#blank;
  }

  get #isLoadingHistory(): boolean {
    const session = this.#file ? undefined : this.#session;
    return session?.status().connection === 'live' && session.replica?.history.status().loading !== undefined;
  }

  get #serverClock(): Clock {
    return this.#session?.serverClock ?? this.#ports.clock;
  }

  readonly #currentAt = (): number => this.#session?.status().currentAt ?? this.#serverClock.now();

  #context(viewpoint: Viewpoint, about: About): Context {
    const currentAt = this.#file ? undefined : this.#currentAt();
    return (
      this.#past()?.context(viewpoint, about) ??
      new Context(this.#store, viewpoint, this.#serverClock, currentAt)
    );
  }

  #past(): Past | undefined {
    if (!this.#file) return this.#serverPast();
    const host = { limits: this.#limits, clock: this.#serverClock, changed: this.#reconsider };
    return this.#gateway.of({
      ...host,
      held: this.#file.store,
      replica: undefined,
      currentAt: () => undefined,
    });
  }

  #serverPast(): Past | undefined {
    const replica = this.#session?.replica;
    if (!replica) return undefined;
    const host = { limits: this.#limits, clock: this.#serverClock, changed: this.#reconsider };
    // While a file is open, the address is about the file.
    return this.#gateway.of(
      { ...host, held: replica.store, replica, currentAt: this.#currentAt },
      this.#file && {},
    );
  }

  /**
   * Delays the status while events flood in: rows would change too fast to read, and answers slow the
   * intake.
   */
  async #waitOutFlood(): Promise<void> {
    const { clock } = this.#ports;
    const until = clock.now() + LONGEST_FLOOD_WAIT_MS;
    for (;;) {
      const received = this.#store.log.count + this.#store.evictedUpTo;
      const arrived = received - this.#floodMark.received;
      const isFlood =
        arrived > Math.max(FLOOD_STEP_MS, clock.now() - this.#floodMark.at) * FLOOD_EVENTS_PER_MS;
      this.#floodMark = { received, at: clock.now() };
      if (!isFlood || clock.now() >= until) return;
      await new Pause(clock).wait(FLOOD_STEP_MS);
    }
  }

  /** Lets the stream and the page's questions in between the steps of a long task. */
  async #yieldToEvents(): Promise<void> {
    const { clock } = this.#ports;
    if (clock.now() - this.#yieldedAt < LONGEST_TURN_MS) return;
    this.#changed();
    await new Pause(clock).wait(0);
    this.#yieldedAt = clock.now();
  }

  readonly #reconsider = (): void => {
    if (this.#session) this.#session.reconsider();
    else this.#changed();
  };

  readonly #changed = (): void => {
    this.#serverPast();
    this.#revision++;
    this.#idle.skip();
  };
}
