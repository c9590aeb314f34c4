import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import { type Clock, sleep } from '../../lib/clock.ts';
import { framesIn, readEnvelope } from '../log/envelope.ts';
import { Allowance } from './allowance.ts';
import { Api, type ConsoleInfo } from './api.ts';
import { HistoryReplaced, reportOf } from './fault.ts';
import type { Deliver } from './flood.ts';
import { isFollowing, next, START } from './machine.ts';
import type { Host } from './ports.ts';
import { ReplacedStreamIds } from './replaced-stream-ids.ts';
import { Replica } from './replica.ts';
import { type SessionStatus, statusOf } from './session-status.ts';
import { firstCells } from './snapshot-loader.ts';
import type { Effect, Facts, State, StreamEvent } from './states.ts';
import { StreamSocket } from './stream-socket.ts';
import { MS, PACES } from './timings.ts';

/** Runs the machine of machine.ts against the server: feeds it events, and carries out its effects. */
export class Session {
  replica: Replica | undefined;
  readonly #host: Host;
  readonly #api: Api;
  readonly #socket: StreamSocket;
  readonly #sockets = new Allowance(PACES.sockets);
  readonly #replacedIds = new ReplacedStreamIds();
  readonly #queue: StreamEvent[] = [];
  readonly #seen: Pick<SessionStatus, 'unreadableFrames' | 'restartedAt' | 'info' | 'serverVersion'> = {
    unreadableFrames: 0,
    restartedAt: undefined,
  };
  #state: State = START;
  /** Aborted when the current socket or connection attempt is given up, so that replies to its requests are ignored. */
  #attempt = new AbortController();
  #stopWatchingHandshake = (): void => {};

  constructor(host: Host) {
    this.#host = host;
    this.#api = new Api(host.ports, (fault) => this.#tell({ type: 'slow', fault }));
    this.#socket = new StreamSocket(host, this.#tell, this.#deliver);
    this.#socket.restart();
    this.#tick();
  }

  get serverClock(): Clock {
    return this.#api.serverClock;
  }

  get isFollowing(): boolean {
    return isFollowing(this.#state);
  }

  status(): SessionStatus {
    const { serverClock, refusal } = this.#api;
    return { ...statusOf(this.#state, this.replica, serverClock), ...this.#seen, refusal };
  }

  tell(type: 'woke' | 'renewed' | 'stopped'): void {
    if (type === 'renewed') this.#api.abandon();
    this.#tell({ type });
  }

  /** An effect may cause an event, which is queued until the current transition has ended. */
  readonly #tell = (event: StreamEvent): void => {
    if (this.#queue.push(event) > 1) return;
    const before = this.#state.name;
    try {
      for (const queued of this.#queue) {
        const [state, ...effects] = next(this.#state, queued, this.#facts());
        this.#state = state;
        if (state.name !== 'opening') this.#stopWatchingHandshake();
        for (const effect of effects) this.#carryOut(effect);
      }
    } finally {
      this.#queue.length = 0;
    }
    if (this.#state.name !== before || (event.type !== 'tick' && event.type !== 'heard'))
      this.#host.changed();
  };

  #facts(): Facts {
    const { store, isMending = false } = this.replica ?? {};
    return {
      now: Date.now(),
      cursor: store?.cursor ?? 0,
      isEmpty: !store?.log.count,
      isMending,
      pageEvents: this.#host.limits.pageEvents,
      timeoutMs: this.#seen.info?.timeoutMs ?? MS.usualTimeout,
    };
  }

  #carryOut(effect: Effect): unknown {
    const { replica } = this;
    switch (effect.do) {
      case 'checkIn':
        return this.#ask((signal) => this.#checkIn(effect, signal));
      case 'skipToEnd':
        return this.#ask(async () => replica?.skipToEnd(effect.end).then(() => ({ type: 'checkedIn' })));
      case 'probe':
        return this.#ask(async (signal) => replica && this.#probe(replica, signal));
      case 'poll':
        return this.#ask(async () => ({ type: 'polled', end: await this.#api.end() }));
      case 'open':
        this.#stopWatchingHandshake = this.#api.watchSilence((fault) =>
          this.#tell({ type: 'failed', fault }),
        );
        return this.#socket.open(this.#facts().cursor);
      case 'drop':
      case 'restart':
      case 'close':
        this.#attempt.abort();
        this.#attempt = new AbortController();
        if (effect.do === 'close') replica?.reader.stop();
        return this.#socket[effect.do]();
      case 'hold':
      case 'release':
        return this.#socket[effect.do]();
      case 'recheck':
        return replica?.snapshots.request('recheck');
      case 'pauseHistory':
        return replica?.reader.pauseFor(this.#state.fault);
      case 'resumeHistory':
        return replica?.reader.pauseFor(undefined);
      case 'discard':
        return this.#discard();
      case 'forget':
        return this.#forget();
    }
  }

  async #ask(request: (signal: AbortSignal) => Promise<StreamEvent | undefined>): Promise<void> {
    const { signal } = this.#attempt;
    const reply = await request(signal).catch(
      (error: unknown): StreamEvent =>
        error instanceof HistoryReplaced ? { type: 'replaced' } : { type: 'failed', fault: reportOf(error) },
    );
    if (reply && !signal.aborted) this.#tell(reply);
  }

  async #checkIn(how: Effect & { do: 'checkIn' }, signal: AbortSignal): Promise<StreamEvent> {
    if (how.afterMs > 0) await sleep(how.afterMs);
    signal.throwIfAborted();
    if (how.hasHung) await this.#api.dropDeadConnections();
    // The formations come with a cursor. They are read first, so that the list of cells is at least that new.
    const [formations] = await Promise.all([this.#api.formations(), this.#api.info().then(this.#noteInfo)]);
    signal.throwIfAborted();
    const { store, snapshots } = this.replica ?? {};
    const [isEmpty, isListing] = [!store?.log.count, snapshots?.isListing === true];
    if (!snapshots || (isEmpty && !isListing)) await this.#startReplica(formations, signal);
    else if (!isListing) snapshots.request('all');
    // With no loaded event to compare, only reading the snapshots again can show that the stream was replaced.
    if (isEmpty && (isListing || how.probes)) this.replica?.snapshots.request('recheck');
    if (how.probes) await this.replica?.probe(signal);
    if (how.isPaced) await this.#sockets.take({ signal, wishedAt: 0 });
    void this.#noteVersion();
    return { type: 'checkedIn' };
  }

  async #noteVersion(): Promise<void> {
    // Server 0.5.0 has no such route.
    this.#seen.serverVersion = await this.#api.version().catch(() => undefined);
    this.#host.changed();
  }

  readonly #noteInfo = (info: ConsoleInfo): void => {
    const isAnotherServer = this.#seen.info !== undefined && this.#seen.info.server !== info.server;
    this.#seen.info = info;
    if (!isAnotherServer) return;
    this.#forget();
    // The proxy's new server may be the old one at another address, so do not hide the ids that `#forget` noted.
    this.#replacedIds.clear();
  };

  async #startReplica(formations: FormationsSnapshot, signal: AbortSignal): Promise<void> {
    const tell = (type: 'changed' | 'replaced' | 'outgrown'): void => {
      if (host === this.replica?.host) this.#tell({ type });
    };
    const host = { ...this.#host, api: this.#api, replacedIds: this.#replacedIds, tell };
    const { cells } = await firstCells(host, formations.cursor, this.replica !== undefined);
    signal.throwIfAborted();
    this.#discard();
    this.replica = new Replica(host, formations, cells);
    this.#host.changed();
  }

  async #probe(replica: Replica, signal: AbortSignal): Promise<StreamEvent> {
    const isNew = this.#state.name === 'verifying';
    const { later, earlier, isBlank } = await replica.probe(signal);
    // Give a server that has no broker time to close the socket. Until then it looks like one with an empty stream.
    if (isBlank || (isNew && replica.store.cursor === 0)) await sleep(isBlank ? MS.refusal : MS.refusal / 5);
    if (isBlank) throw new HistoryReplaced();
    const newest = later.at(-1)?.seq;
    // A page that is far from full has reached the stream's end.
    const hasMore = later.length > (this.#host.limits.pageEvents - earlier.length) / 2;
    const end = hasMore ? await this.#api.end().catch(() => undefined) : undefined;
    return { type: 'probed', newest, end: end ?? newest ?? replica.store.cursor };
  }

  readonly #deliver: Deliver = (frames, packed = []) => {
    const { replica } = this;
    if (!replica) return;
    const { store } = replica;
    // A block with a jump or a repeat in it is read frame by frame.
    const segments = replica.followsOn(packed) ? packed : [];
    const records = segments.length > 0 ? [] : framesIn(frames);
    const envelopes = records.map(readEnvelope).filter((envelope) => envelope !== undefined);
    const seq = envelopes.reduce(
      (most, { seq }) => Math.max(most, seq),
      segments.at(-1)?.columns.lastSeq ?? 0,
    );
    const [from, wasLive] = [store.cursor + 1, this.#state.name === 'live'];
    const differs = !replica.accept(envelopes, segments);
    if (wasLive && store.cursor >= from) store.arrivals.note(from, store.cursor, this.serverClock.now());
    this.#seen.unreadableFrames += records.length - envelopes.length;
    this.#tell({ type: 'delivered', seq, differs });
  };

  #discard(): void {
    this.replica?.reader.stop();
    this.replica = undefined;
  }

  #forget(): void {
    if (!this.replica) return;
    this.#replacedIds.add(this.replica.store);
    this.#seen.restartedAt = this.serverClock.now();
    this.#discard();
  }

  #tick(): void {
    const untilRoundTime = MS.tick - (Date.now() % MS.tick);
    setTimeout(() => {
      if (this.#state.name !== 'stopped') this.#tick();
      this.#tell({ type: 'tick' });
    }, untilRoundTime);
  }
}
