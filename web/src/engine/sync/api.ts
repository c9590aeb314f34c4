import { numberOf, objectOf, parseJson, textOf } from '../../cellos/json.ts';
import { type FormationsSnapshot, readFormations, readServerVersion } from '../../cellos/snapshots.ts';
import { type EventsPage, readPage } from '../log/envelope.ts';
import type { SeqRange } from '../log/ranges.ts';
import { type CellList, CellListReader, type CellQuota } from './cell-list.ts';
import {
  Fault,
  type FaultReport,
  faultOfReply,
  PROXY_DOWN,
  serverSlow,
  silence,
  unexpectedReply,
} from './fault.ts';
import type { Ports } from './ports.ts';
import { ServerClock } from './server-clock.ts';
import { MS } from './timings.ts';

export interface ConsoleInfo {
  version: string;
  server: string;
  demo: boolean;
  /** How long the proxy waits for the server. */
  timeoutMs: number;
}

type Read<Value> = (body: string) => Value | undefined | Promise<Value | undefined>;

const BROWSER_CONNECTIONS = 6;
const PAST_ANY_STREAM = 2 ** 52;
/** Lets the proxy ask the server once for all the tabs that have the same question. */
const SHARED = { headers: { 'Cellctl-Share': '1' } };

function readInfo(body: string): ConsoleInfo | undefined {
  const reply = objectOf(parseJson(body));
  if (typeof reply.server !== 'string') return undefined;
  const timeoutMs = numberOf(reply.timeoutMs) ?? MS.usualTimeout;
  return { version: textOf(reply.version) ?? '', server: reply.server, demo: reply.demo === true, timeoutMs };
}

/**
 * The server's routes, through the proxy. Every failure is a Fault. Each request for events leaves a
 * consumer on the broker for five minutes, and the whole fleet shares a thousand.
 */
export class Api {
  /** Set while the broker refuses requests for events. */
  refusal: FaultReport | undefined;
  readonly serverClock = new ServerClock();
  readonly #ports: Ports;
  readonly #onSlow: (fault: FaultReport) => void;
  #abandoning = new AbortController();

  /** `onSlow` is called when a request is slow but the proxy is alive, and so still waiting for the server. */
  constructor(ports: Ports, onSlow: (fault: FaultReport) => void) {
    this.#ports = ports;
    this.#onSlow = onSlow;
  }

  info(): Promise<ConsoleInfo> {
    return this.#get('/console/info', '', readInfo);
  }

  formations(): Promise<FormationsSnapshot> {
    return this.#get('/v1/formations', '', (body) => readFormations(parseJson(body)));
  }

  async cells(quota: CellQuota): Promise<CellList> {
    const [reader, decoder] = [new CellListReader(quota), new TextDecoder()];
    let start = '';
    for await (const piece of this.#body('/v1/cells', '', {})) {
      const text = decoder.decode(piece, { stream: true });
      start ||= text;
      reader.add(text);
    }
    const list = reader.end();
    if (!list) throw new Fault(unexpectedReply('/v1/cells', start));
    return list;
  }

  version(): Promise<string> {
    return this.#get('/v1/version', '', (body) => readServerVersion(parseJson(body)));
  }

  async events(since: number, limit: number): Promise<EventsPage> {
    const page = await this.#get('/v1/events', `?since=${since}&limit=${limit}`, readPage, SHARED);
    return { ...page, events: page.events.filter(({ seq }) => seq > since) };
  }

  /** A page of history. It is left to `read` to parse, and is not shared with other tabs. */
  page<Page>(since: number, limit: number, read: Read<Page>, signal: AbortSignal): Promise<Page> {
    return this.#get('/v1/events', `?since=${since}&limit=${limit}`, read, { signal });
  }

  /** Streams a range's frames, which the proxy reads from one socket. Ends early if the socket closes or is silent. */
  range({ from, to }: SeqRange, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    return this.#body('/console/events', `?from=${from}&to=${to}`, { signal });
  }

  /** The stream's last `seq`, which an empty page's cursor gives. Undefined if the server only echoes `since`. */
  async end(): Promise<number | undefined> {
    const { cursor } = await this.events(PAST_ANY_STREAM, 1);
    return cursor === PAST_ANY_STREAM ? undefined : cursor;
  }

  /**
   * Calls `giveUp` when a request has been silent for too long: soon for a hung tunnel, but for a slow server
   * only after the proxy's `--timeout`. Returns a function that ends the watch.
   */
  watchSilence(giveUp: (fault: FaultReport) => void): () => void {
    const since = Date.now();
    let isOver = false;
    const check = async (): Promise<void> => {
      const waited = Date.now() - since;
      const info = await this.#pingProxy();
      if (isOver) return;
      if (!info || waited >= info.timeoutMs + MS.requestSilence) return giveUp(silence(waited));
      this.#onSlow(serverSlow(waited));
      timer = setTimeout(check, MS.requestSilence);
    };
    let timer = setTimeout(check, MS.requestSilence);
    return () => {
      isOver = true;
      clearTimeout(timer);
    };
  }

  /** Gives up on requests that may be stuck on a dead connection. */
  abandon(): void {
    this.#abandoning.abort();
    this.#abandoning = new AbortController();
  }

  /** Sends a request down each of the browser's connections. Those that hang are aborted, which closes them. */
  async dropDeadConnections(): Promise<void> {
    this.abandon();
    await Promise.all(Array.from({ length: BROWSER_CONNECTIONS }, () => this.#pingProxy()));
  }

  /** Undefined unless the proxy answers at once. */
  #pingProxy(): Promise<ConsoleInfo | undefined> {
    const asking = new AbortController();
    const timer = setTimeout(() => asking.abort(), MS.proxyAnswer);
    return this.#ports
      .fetch('/console/info', { signal: asking.signal, cache: 'no-store' })
      .then(async (reply) => readInfo(await reply.text()))
      .catch(() => undefined)
      .finally(() => clearTimeout(timer));
  }

  async #get<Value>(path: string, query: string, read: Read<Value>, init: RequestInit = {}): Promise<Value> {
    const decoder = new TextDecoder();
    let body = '';
    for await (const piece of this.#body(path, query, init)) body += decoder.decode(piece, { stream: true });
    const value = await read(body);
    if (value === undefined) throw new Fault(unexpectedReply(path, body));
    return value;
  }

  /** Yields a reply piece by piece. Only silence times out, since a large reply over a slow tunnel is fine. */
  async *#body(path: string, query: string, init: RequestInit): AsyncGenerator<Uint8Array> {
    init.signal?.throwIfAborted();
    const { fetch } = this.#ports;
    const request = new AbortController();
    const signal = AbortSignal.any([request.signal, this.#abandoning.signal, init.signal ?? request.signal]);
    const askedAt = Date.now();
    const watched = <Result>(step: Promise<Result>): Promise<Result> =>
      step.finally(this.watchSilence((fault) => request.abort(new Fault(fault))));
    try {
      const reply = await watched(fetch(path + query, { ...init, signal, cache: 'no-store' }));
      const waited = Date.now() - askedAt;
      const fault = reply.ok ? undefined : faultOfReply(path, reply, await watched(reply.text()), waited);
      if (path === '/v1/events') this.refusal = fault?.kind === 'full' ? fault : undefined;
      if (fault) throw new Fault(fault);
      if (path.startsWith('/v1/')) this.serverClock.observe(reply.headers.get('Date'), askedAt);
      for (const reader = reply.body?.getReader(); reader; ) {
        const { done, value } = await watched(reader.read());
        if (done) return;
        yield value;
      }
    } catch (error) {
      throw [error, signal.reason].find((reason) => reason instanceof Fault) ?? new Fault(PROXY_DOWN);
    } finally {
      // Frees the connection if the caller has stopped reading.
      request.abort();
    }
  }
}
