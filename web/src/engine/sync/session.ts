import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import type { Clock } from '../../lib/clock.ts';
import { Pause } from '../../lib/clock.ts';
import type { Limits } from '../log/limits.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import { Allowance, backoff } from './allowance.ts';
import { Api, type ConsoleInfo } from './api.ts';
import type { CellList } from './cell-list.ts';
import { Connection } from './connection.ts';
import {
  type FaultReport,
  HistoryReplaced,
  isOfBroker,
  noBroker,
  reportOf,
  Silence,
  serverSlow,
  streamClosed,
} from './fault.ts';
import { dropDeadConnections } from './patience.ts';
import type { Ports } from './ports.ts';
import { ReplacedStreamIds } from './replaced-stream-ids.ts';
import { Replica } from './replica.ts';
import type { Reload } from './snapshot-loader.ts';
import { StreamSocket } from './stream-socket.ts';

const QUICK_RETRIES = 60;
const QUICK_RETRY_MS = 700;
const SLOW_RETRY_MS = 3000;
// A starting server waits this long for the end of its stream before it listens.
const QUICKEST_RESTART_MS = 250;
/** Each socket costs the broker a consumer, so one that keeps closing on a running server is paced. */
const BURST_SOCKETS = 12;
const SOCKET_INTERVAL_MS = 15_000;
/** A stream of up to so many events has a list of cells that is worth waiting for, for a moment. */
const SHORT_STREAM = 100_000;
const LIST_GRACE_MS = 150;
/** A longer one may list a million. Even asking would slow the first rows, so it waits this long. */
const LIST_DELAY_MS = 400;
const POLICY_CLOSE = 1008;

export interface SessionStatus {
  connection: 'connecting' | 'live' | 'reconnecting' | 'signed-out';
  /** Connected, and fetching what was missed. */
  isCatchingUp: boolean;
  /** While catching up: by how many events. */
  behind: number;
  /** How many events before the newest that are shown are still being fetched. */
  unfilled: number;
  /** The server's list of cells has yet to come, so only the cells that the loaded events tell of are known. */
  isListing: boolean;
  /** How far the server's clock is ahead of the browser's. The times here are by the server's. */
  clockOffset: number;
  fault?: FaultReport;
  /** The broker refused the last request for events. The stream may still be live. */
  refusal?: FaultReport;
  /** When the state was last known to be current. */
  currentAt?: number;
  unreadableFrames: number;
  /** When the console last had to start over on a new history. */
  restartedAt?: number;
  info?: ConsoleInfo;
  serverVersion?: string;
}

/** Keeps a replica in step with the server through every fault, and says when it is not. */
export class Session {
  static readonly NOT_STARTED: SessionStatus = {
    connection: 'connecting',
    isCatchingUp: false,
    behind: 0,
    unfilled: 0,
    isListing: false,
    clockOffset: 0,
    unreadableFrames: 0,
  };

  replica: Replica | undefined;
  readonly #ports: Ports;
  readonly #limits: Limits;
  readonly #api: Api;
  readonly #socket: StreamSocket;
  readonly #pause: Pause;
  readonly #notify: () => void;
  readonly #mayLoadHistory: () => boolean;
  #connection: Connection | undefined;
  readonly #replacedIds = new ReplacedStreamIds();
  readonly #sockets = new Allowance(BURST_SOCKETS, SOCKET_INTERVAL_MS);
  /** The last socket came to nothing, so the stream is checked before another is opened. */
  #wasInVain = false;
  #hasHung = false;
  /** The socket is being replaced through no fault, once this is done. */
  #movingOn: Promise<void> | undefined;
  #head = 0;
  #wasLive = false;
  #isBehind = false;
  #isStopped = false;
  /** The reload that is due once the new connection is confirmed. */
  #dueReload: Reload | undefined;
  #checkedInAt = 0;
  #fault: FaultReport | undefined;
  #currentAt: number | undefined;
  #restartedAt: number | undefined;
  #unreadableFrames = 0;
  #info: ConsoleInfo | undefined;
  #serverVersion: string | undefined;

  constructor(ports: Ports, limits: Limits, notify: () => void, mayLoadHistory: () => boolean) {
    this.#ports = ports;
    this.#limits = limits;
    this.#notify = notify;
    this.#mayLoadHistory = mayLoadHistory;
    this.#api = new Api(ports, (milliseconds) => {
      if (!this.#connection) this.#note(serverSlow(milliseconds));
    });
    this.#pause = new Pause(ports.clock);
    this.#socket = new StreamSocket(ports, limits.segmentEvents, {
      resume: () => this.#resume(),
      watchSilence: (giveUp) => this.#api.watchSilence(giveUp),
      opened: () => this.#opened(),
      closed: (code, reason) => this.#closed(code, reason),
      adopt: (segments) => this.#connection?.adopt(segments) ?? false,
      received: (envelopes, unreadable, characters) => {
        this.#unreadableFrames += unreadable;
        this.#connection?.receive(envelopes, characters);
        if (unreadable > 0) this.#changed();
      },
    });
  }

  get serverClock(): Clock {
    return this.#api.serverClock;
  }

  status(): SessionStatus {
    const isLive = this.#connection?.isLive === true;
    const isCatchingUp = this.#connection?.isCatchingUp === true;
    const { offset } = this.#api.serverClock;
    const waiting = this.#wasLive || isCatchingUp ? 'reconnecting' : 'connecting';
    return {
      connection: isLive ? 'live' : this.#fault?.kind === 'signed-out' ? 'signed-out' : waiting,
      isCatchingUp,
      behind: isCatchingUp ? (this.#connection?.behind ?? 0) : 0,
      unfilled: this.replica?.holes.size ?? 0,
      isListing: this.replica?.snapshots.isListing === true,
      clockOffset: offset,
      fault: this.#fault,
      refusal: this.#api.refusal,
      currentAt: isLive ? undefined : this.#knownUpTo(),
      unreadableFrames: this.#unreadableFrames,
      restartedAt: this.#restartedAt,
      info: this.#info,
      serverVersion: this.#serverVersion,
    };
  }

  /** A state that is behind the stream is only as new as its newest event. */
  #knownUpTo(): number | undefined {
    const { serverClock } = this.#api;
    const newest =
      this.#isBehind && this.replica && timeScaleOf(this.replica.store.log, serverClock.now()).to;
    if (newest && Number.isFinite(newest)) return newest;
    return this.#currentAt === undefined ? undefined : this.#currentAt + serverClock.offset;
  }

  /** Checks the connection now. After a change of network or of cookie, it is replaced unasked. */
  wake(isRenewed: boolean): void {
    if (isRenewed) {
      this.#api.abandon();
      this.#socket.reopen();
    }
    this.#connection?.watch();
    void this.#connection?.check();
    this.#pause.skip();
  }

  /** Starts the background work that has become due. */
  reconsider(): void {
    this.#changed();
  }

  stop(): void {
    this.#isStopped = true;
    this.replica?.stop();
    this.#socket.close();
    this.#connection?.close();
    this.#pause.skip();
  }

  async #resume(): Promise<number> {
    for (let tries = 0, refusals = 0; !this.#isStopped; tries++) {
      try {
        const since = await this.#checkIn();
        const wait = tries === 0 ? this.#sockets.take(this.#ports.clock.now()) : 0;
        if (wait > 0) await this.#pause.wait(wait);
        return since;
      } catch (error) {
        this.#note(error);
        const usual = tries < QUICK_RETRIES ? QUICK_RETRY_MS : SLOW_RETRY_MS;
        refusals = this.#fault?.kind === 'full' ? refusals + 1 : 0;
        const wait = refusals > 0 ? backoff(refusals, QUICK_RETRY_MS) : usual;
        if (!(error instanceof HistoryReplaced)) await this.#pause.wait(wait);
      }
    }
    return 0;
  }

  async #checkIn(): Promise<number> {
    if (this.#hasHung) {
      this.#api.abandon();
      await dropDeadConnections(this.#ports.fetch, this.#ports.clock);
    }
    this.#hasHung = false;
    const isMovingOn = this.#movingOn !== undefined;
    await this.#movingOn;
    this.#movingOn = undefined;
    this.#checkedInAt = this.#ports.clock.now();
    // Formations carry the cursor, so they are read before the cells.
    const [formations] = await Promise.all([this.#api.formations(), this.#loadInfo()]);
    this.#head = formations.cursor;
    let { replica } = this;
    if (!replica || (replica.store.log.count === 0 && !replica.snapshots.isListing))
      replica = await this.#startReplica(formations);
    else if (!isMovingOn && !replica.snapshots.isListing) this.#dueReload ??= 'all';
    if (this.#wasInVain) await replica.check();
    if (replica !== this.replica) throw new HistoryReplaced();
    void this.#loadVersion();
    return replica.store.cursor;
  }

  async #startReplica(formations: FormationsSnapshot): Promise<Replica> {
    const [api, ports, limits] = [this.#api, this.#ports, this.#limits];
    const wait = (milliseconds: number): Promise<void> => new Pause(ports.clock).wait(milliseconds);
    const list = (): Promise<CellList> => api.cells({ most: limits.cells, isKnown: () => false });
    const isShort = formations.cursor <= SHORT_STREAM;
    const cells = isShort || this.replica ? list() : wait(LIST_DELAY_MS).then(list);
    // What is already on the page stays until it can be replaced whole.
    if (this.replica) await cells;
    else if (isShort) await Promise.race([cells, wait(LIST_GRACE_MS)]);
    const renew = (): void => {
      this.replica?.stop();
      this.replica = undefined;
      this.#moveOn(Promise.resolve());
    };
    const host = { api, ports, limits, changed: this.#changed, replacedIds: this.#replacedIds };
    this.replica?.stop();
    const replica = new Replica({ ...host, replaced: this.#replaced, renew }, formations);
    this.replica = replica;
    this.#dueReload = undefined;
    this.#currentAt = ports.clock.now();
    void replica.snapshots.takeFirst(cells, formations.cursor);
    this.#changed();
    return replica;
  }

  #moveOn(after: Promise<void>): void {
    this.#movingOn = after.catch(() => {});
    this.#drop();
    this.#socket.reopen();
  }

  async #loadInfo(): Promise<void> {
    const info = await this.#api.info();
    const isAnotherServer = this.#info !== undefined && this.#info.server !== info.server;
    this.#info = info;
    if (isAnotherServer) {
      this.#forget();
      // It may be the same server under another name.
      this.#replacedIds.clear();
    }
    this.#changed();
  }

  async #loadVersion(): Promise<void> {
    // Server 0.5.0 has no such route.
    this.#serverVersion = await this.#api.version().catch(() => undefined);
    this.#changed();
  }

  #opened(): void {
    const failed = (error: unknown): void => {
      this.#drop();
      this.#note(error);
      this.#socket.reopen();
    };
    const { clock } = this.#ports;
    // With no event loaded yet, nothing else would tell that the server changed since the snapshots.
    if (clock.now() - this.#checkedInAt > QUICKEST_RESTART_MS) this.#dueReload ??= 'recheck';
    const askEnd = (): Promise<number | undefined> => this.#api.end();
    const doubted = (error: unknown): void => this.#note(error);
    const wasFaulty = this.#fault !== undefined;
    const host = {
      clock,
      serverClock: this.serverClock,
      askEnd,
      changed: this.#changed,
      outpaced: (end: number) => this.replica && this.#moveOn(this.replica.showEnd(end)),
      failed,
      doubted,
      wasFaulty,
    };
    if (this.replica) this.#connection = new Connection(host, this.replica, this.#head);
    else this.#socket.reopen();
  }

  #drop(): void {
    if (this.#connection?.isLive) this.#currentAt = this.#connection.heardAt;
    if (this.#connection) this.#wasInVain = !this.#connection.isConfirmed;
    this.#connection?.close();
    this.#connection = undefined;
  }

  #closed(code: number, reason: string): void {
    this.#drop();
    if (this.#movingOn) return;
    const isRefused = code === POLICY_CLOSE && /broker|subscribe/.test(reason);
    this.#wasInVain ||= isRefused;
    // Only a request tells a broker that is full from one that is gone.
    if (isRefused && !isOfBroker(this.#fault)) this.#fault = this.#api.refusal ?? noBroker().report;
    // 1000 is also what closing it ourselves reports, and then the cause is already noted.
    else if (!isRefused && (code !== 1000 || !this.#fault)) this.#fault = streamClosed(reason).report;
    this.#changed();
  }

  #note(error: unknown): void {
    this.#hasHung ||= error instanceof Silence;
    if (error instanceof HistoryReplaced) this.#forget();
    else this.#fault = reportOf(error);
    this.#changed();
  }

  readonly #replaced = (replica: Replica): void => {
    if (replica !== this.replica) return;
    this.#forget();
    this.#socket.reopen();
  };

  #forget(): void {
    if (!this.replica) return;
    this.#replacedIds.add(this.replica.store);
    this.replica.stop();
    this.replica = undefined;
    this.#restartedAt = this.serverClock.now();
  }

  #startDueWork(replica: Replica): void {
    if (this.#mayLoadHistory()) replica.history.start();
    const reload = this.#dueReload;
    if (!reload || replica.holes.open) return;
    this.#dueReload = undefined;
    // A gap has brought its own reload.
    if (reload !== 'all' || !replica.snapshots.isMending) replica.snapshots.request(reload);
  }

  readonly #changed = (): void => {
    const { replica } = this;
    if (replica && this.#connection?.isConfirmed) {
      if (this.#fault) replica.reader.retryNow();
      this.#fault = undefined;
      this.#isBehind = this.#connection.behind > 0;
      // A socket that may be far behind has the stream's end to show first.
      if (!this.#connection.isMeasuring) this.#startDueWork(replica);
    }
    if (this.#connection?.isLive) {
      this.#wasLive = true;
      this.#currentAt = this.#connection.heardAt;
    }
    this.#notify();
  };
}
