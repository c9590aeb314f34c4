import { expect, vi } from 'vitest';
import { createApi } from '../../../../demo/api.ts';
import { Cellos } from '../../../../demo/cellos.ts';
import { isReadable } from '../../../../demo/event-stream.ts';
import { Broker } from '../../../../e2e/support/broker.ts';
import { Engine } from '../engine.ts';
import { Packers } from '../intake/packers.ts';
import type { Ports } from '../sync/ports.ts';
import { SMALL } from './contexts.ts';

const RESTART_MS = 260;
const BROKER_TIMEOUT_MS = 1500;
const RANGE_PIECE = 200;
const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The simulated server and a stand-in for the proxy, in this process and on fake timers. */
export class Network {
  cellos = new Cellos();
  readonly broker = new Broker();
  isDown = false;
  hasEventsRoute = true;
  /** How far the server's clock is ahead. */
  clockOffset = 0;
  /** The proxy's `--timeout`, and how long the server takes over each request and handshake. */
  timeoutMs = 20_000;
  slowness = 0;
  slowList = 0;
  /** How many events a socket delivers in 100 ms. */
  socketPace = Infinity;
  /** Cycled through: the delay before and after each request. */
  delays = [1];
  readonly requests: string[] = [];
  readonly sockets = new Set<FakeSocket>();
  readonly withheld = new Set<number>();
  readonly #api = createApi(new Proxy(this.cellos, { get: (_, key) => this.cellos[key] }), 'token');
  /** Each range that is being read ends after so many events: cleanly, or with a broken connection. */
  cutRanges: { after: number; isClean: boolean } | undefined;
  /** The server's link to its broker is cut so many events into a range, and its socket goes on `by` later. */
  jumps: { after: number; by: number }[] = [];
  /** A gateway refuses every socket but the live one. */
  allowsOneSocket = false;
  /** How long a new socket takes over its first frame. */
  firstFrameMs = 0;
  #turn = 0;
  #listensAt = 0;

  get isRefusing() {
    return this.isDown || Date.now() < this.#listensAt;
  }

  delay() {
    return sleep(this.delays[this.#turn++ % this.delays.length]);
  }

  /** A new server on a new, empty stream. */
  recreate() {
    this.cellos = new Cellos();
    this.withheld.clear();
    this.drop();
    this.#listensAt = Date.now() + RESTART_MS;
  }

  drop() {
    for (const socket of this.sockets) socket.end(1006);
  }

  /** Open sockets stay open and carry nothing more. */
  hang() {
    for (const socket of this.sockets) socket.isHung = true;
  }

  /** As when their consumers are lost with a broker: open sockets bring heartbeats, and no more events. */
  stall() {
    for (const socket of this.sockets) socket.isStalled = true;
  }

  send(data: unknown) {
    for (const socket of this.sockets) socket.deliver(data);
  }

  framesAfter(since: number, limit = 1000) {
    return this.cellos.stream.read(since, limit).filter(isReadable);
  }

  start(limits = SMALL) {
    const network = this;
    const WebSocket = class extends FakeSocket {
      constructor(url: string) {
        super(network, url);
      }
    };
    const ports = {
      socketOrigin: 'ws://proxy',
      WebSocket,
      packers: new Packers(),
      inTurn: (_signal, download) => download(),
      fetch: (path, { signal }) =>
        new Promise((resolve, reject) => {
          signal?.addEventListener('abort', () => reject(signal.reason));
          this.#fetch(path, signal).then(resolve, reject);
        }),
    };
    const engine = new Engine(ports as unknown as Ports, limits);
    engine.connect();
    return engine;
  }

  async #fetch(path: string, signal?: AbortSignal) {
    this.requests.push(path);
    await this.delay();
    if (this.isRefusing) throw new TypeError('Failed to fetch');
    if (this.slowness > 0 && path.startsWith('/v1/')) await sleep(this.slowness);
    if (this.slowList > 0 && path === '/v1/cells') await sleep(this.slowList);
    if (path.startsWith('/console/events'))
      return this.#range(new URL(path, 'http://proxy').searchParams, signal);
    const headers = { authorization: 'Bearer token' };
    let reply = this.broker.admit(path, await this.#api.request(path, { headers }));
    reply.headers.set('Date', new Date(Date.now() + this.clockOffset).toUTCString());
    if (path === '/console/info')
      reply = Response.json({
        version: '0',
        server: 'http://server',
        demo: false,
        timeoutMs: this.timeoutMs,
      });
    if (path.startsWith('/v1/events') && !this.hasEventsRoute) {
      await sleep(BROKER_TIMEOUT_MS);
      reply = new Response('', { status: 503 });
    }
    await this.delay();
    return reply;
  }

  /** As the proxy bridges a socket: up to the first event at or past `to`, or until it closes or is silent. */
  #range(query: URLSearchParams, signal?: AbortSignal) {
    const { cellos, broker } = this;
    const { stream } = cellos;
    const [from, to] = [Number(query.get('from')), Number(query.get('to'))];
    const leave = this.hasEventsRoute && !this.allowsOneSocket ? broker.addConsumer() : undefined;
    if (!leave) return new Response('{}', { status: 502, headers: { 'Cellctl-Problem': 'unreachable' } });
    leave();
    const jump = this.jumps.shift();
    const started = this.firstFrameMs > 0 && sleep(this.firstFrameMs);
    let sent = broker.startOf(from - 1, stream.lastSeq);
    let count = 0;
    const pull = async (reply: ReadableStreamDefaultController) => {
      for (await started; ; ) {
        await this.delay();
        const { after = Infinity, isClean = false } = this.cutRanges ?? {};
        if (signal?.aborted || this.isRefusing || (count >= after && !isClean))
          return reply.error(new TypeError('terminated'));
        if (count >= after || this.cellos !== cellos) return reply.close();
        if (sent >= stream.lastSeq) return sleep(this.timeoutMs).then(() => reply.close());
        const entries = stream.read(sent, Math.min(RANGE_PIECE, after - count, Math.max(1, to - sent)));
        sent = entries.at(-1)?.seq ?? (stream.read(sent, 1).length > 0 ? sent : stream.lastSeq);
        const isLost = (index: number) => index >= jump?.after && index < jump.after + jump.by;
        const frames = entries.filter((entry, at) => isReadable(entry) && !isLost(count + at));
        count += entries.length;
        if (frames.length === 0) continue;
        const bytes = Buffer.from(frames.map(({ frame }) => `\x1e${frame}`).join(''));
        // The link knows nothing of where frames end.
        reply.enqueue(bytes.subarray(0, -7));
        reply.enqueue(bytes.subarray(-7));
        return frames.at(-1).seq >= to ? reply.close() : undefined;
      }
    };
    return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
  }
}

class FakeSocket extends EventTarget {
  static CLOSING = 2;
  readyState = 0;
  isHung = false;
  isStalled = false;
  #stop = () => {};

  constructor(
    readonly network: Network,
    url: string,
  ) {
    super();
    network.requests.push(url);
    void network.delay().then(async () => {
      if (network.slowness > 0) await sleep(network.slowness);
      if (this.readyState !== 0) return;
      if (network.isRefusing) this.end(1006);
      else this.#open(Number(new URL(url).searchParams.get('since')));
    });
  }

  #open(since: number) {
    const { network } = this;
    const { broker } = network;
    const { stream } = network.cellos;
    const leave = broker.addConsumer();
    if (!leave) {
      this.readyState = 1;
      this.dispatchEvent(new Event('open'));
      return void setTimeout(() => this.readyState === 1 && this.end(1008, 'subscribe failed'), 2);
    }
    let sent = broker.startOf(since, stream.lastSeq);
    let isFlushDue = true;
    const flush = () => {
      if (stream !== network.cellos.stream || this.isStalled) return;
      const due = network.framesAfter(sent, network.socketPace);
      const frames = due.filter(({ seq }) => !network.withheld.delete(seq));
      sent = due.length === network.socketPace ? due.at(-1).seq : Math.max(sent, stream.lastSeq);
      isFlushDue = sent < stream.lastSeq && this.readyState === 1;
      if (isFlushDue) setTimeout(flush, 100);
      if (frames.length > 0) this.deliver(frames.map(({ frame }) => `\x1e${frame}`).join(''));
    };
    const stopWatching = stream.watch(() => {
      if (!isFlushDue) setTimeout(flush, 2);
      isFlushDue = true;
    });
    const heartbeat = setInterval(() => this.deliver(''), 4000);
    this.#stop = () => {
      leave();
      stopWatching();
      clearInterval(heartbeat);
    };
    this.readyState = 1;
    network.sockets.add(this);
    this.dispatchEvent(new Event('open'));
    setTimeout(flush, 2 + network.firstFrameMs);
  }

  deliver(data: unknown) {
    if (this.readyState === 1 && !this.isHung) this.dispatchEvent(new MessageEvent('message', { data }));
  }

  end(code: number, reason = '') {
    this.close();
    this.dispatchEvent(Object.assign(new Event('close'), { code, reason }));
  }

  close() {
    this.readyState = 3;
    this.network.sockets.delete(this);
    this.#stop();
  }
}

/** Moves the fake clock on until the condition holds, and gives how long that took. */
export async function until(condition: () => boolean, limit = 120_000) {
  const startedAt = Date.now();
  while (!condition()) {
    if (Date.now() - startedAt > limit) throw new Error(`Still false after ${limit} ms: ${condition}`);
    await vi.advanceTimersByTimeAsync(100);
  }
  return Date.now() - startedAt;
}

export function settled(engine: Engine, network: Network) {
  return until(() => {
    const { connection, seq, history } = engine.status();
    return connection === 'live' && seq === network.cellos.stream.lastSeq && !history?.loading;
  });
}

const NOW = { at: undefined, isUtc: true };
const ALL = { q: '', offset: 0, limit: 1e6 };

export async function statesOf(engine: Engine, list: 'cells' | 'formations', at?: number) {
  const { rows } = await engine.ask(
    list,
    { ...ALL, sort: { key: 'name', isReversed: false } },
    { ...NOW, at },
  );
  // The witness knows what was published, and not that later runs of a job have left a silent one behind.
  return Object.fromEntries(
    rows.map(({ id, state, doubt }) => [
      id,
      doubt === 'overtaken' ? expect.stringMatching(/^(pending|running)$/) : state,
    ]),
  );
}

/** An export pauses on the clock, so the clock must move. */
export async function loadedLines(engine: Engine, q = '') {
  const blob = engine.export(q, NOW);
  await vi.advanceTimersByTimeAsync(1000);
  return (await (await blob).text()).split('\n').filter(Boolean);
}
