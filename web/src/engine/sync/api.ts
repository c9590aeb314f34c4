import type { ListedCell } from '../../cellos/cell.ts';
import { numberOf, objectOf, parseJson, textOf } from '../../cellos/json.ts';
import {
  type FormationsSnapshot,
  readCells,
  readFormations,
  readServerVersion,
} from '../../cellos/snapshots.ts';
import { type EventsPage, readPage } from '../envelope.ts';
import type { PackedPage } from '../intake/packing.ts';
import type { SeqRange } from '../state/ranges.ts';
import { faultOfReply, proxyDown, Silence, unexpectedReply } from './fault.ts';
import { type PatienceHost, watchSilence } from './patience.ts';
import type { Ports } from './ports.ts';
import { ServerClock } from './server-clock.ts';

export interface ConsoleInfo {
  version: string;
  server: string;
  demo: boolean;
  /** How long the proxy waits for the server. */
  timeoutMs: number;
}

const PAST_ANY_STREAM = 2 ** 52;
const DEFAULT_TIMEOUT_MS = 20_000;

function readInfo(reply: unknown): ConsoleInfo | undefined {
  const { version, server, demo, timeoutMs } = objectOf(reply);
  return typeof server === 'string'
    ? {
        version: textOf(version) ?? '',
        server,
        demo: demo === true,
        timeoutMs: numberOf(timeoutMs) ?? DEFAULT_TIMEOUT_MS,
      }
    : undefined;
}

/** The server's routes, through the proxy. Every failure is a Fault. */
export class Api {
  readonly serverClock: ServerClock;
  readonly #ports: Ports;
  readonly #inFlight = new Set<AbortController>();
  readonly #patience: PatienceHost;

  constructor(ports: Ports, serverIsSlow: PatienceHost['serverIsSlow']) {
    this.serverClock = new ServerClock(ports.clock);
    this.#ports = ports;
    const askProxy = async (signal: AbortSignal): Promise<number> => {
      const reply = await ports.fetch('/console/info', { signal, cache: 'no-store' });
      return readInfo(parseJson(await reply.text()))?.timeoutMs ?? 0;
    };
    this.#patience = { clock: ports.clock, askProxy, serverIsSlow };
  }

  info(): Promise<ConsoleInfo> {
    return this.#get('/console/info', '', (body) => readInfo(parseJson(body)));
  }

  formations(): Promise<FormationsSnapshot> {
    return this.#get('/v1/formations', '', (body) => readFormations(parseJson(body)));
  }

  cells(): Promise<ListedCell[]> {
    return this.#get('/v1/cells', '', (body) => readCells(parseJson(body)));
  }

  version(): Promise<string> {
    return this.#get('/v1/version', '', (body) => readServerVersion(parseJson(body)));
  }

  async events(since: number, limit: number): Promise<EventsPage> {
    const page = await this.#get('/v1/events', `?since=${since}&limit=${limit}`, readPage);
    return { ...page, events: page.events.filter(({ seq }) => seq > since) };
  }

  /** The events of a range, ready for the store. It asks for one more, so that the page brings a held event to compare. */
  packedEvents(range: SeqRange, segmentEvents: number): Promise<PackedPage> {
    const query = `?since=${range.from - 1}&limit=${range.to - range.from + 2}`;
    return this.#get('/v1/events', query, (body) =>
      this.#ports.packers.run('packPage', body, range, segmentEvents),
    );
  }

  /** The stream's last `seq`, to which an empty page's cursor is clamped. Older or brokerless servers echo `since`. */
  async end(): Promise<number | undefined> {
    const { cursor } = await this.events(PAST_ANY_STREAM, 1);
    return cursor === PAST_ANY_STREAM ? undefined : cursor;
  }

  watchSilence(giveUp: (milliseconds: number) => void): () => void {
    return watchSilence(this.#patience, giveUp);
  }

  /** Gives up on requests that may be stuck on a dead connection. */
  abandon(): void {
    for (const request of this.#inFlight) request.abort();
  }

  async #get<Value>(
    path: string,
    query: string,
    read: (body: string) => Value | undefined | Promise<Value | undefined>,
  ): Promise<Value> {
    const { reply, body } = await this.#fetch(path, query);
    if (!reply.ok) throw faultOfReply(path, reply, body);
    const value = await read(body);
    if (value === undefined) throw unexpectedReply(path, body);
    return value;
  }

  async #fetch(path: string, query: string): Promise<{ reply: Response; body: string }> {
    const request = new AbortController();
    const askedAt = this.#ports.clock.now();
    let silence: Silence | undefined;
    const watch = (): (() => void) =>
      this.watchSilence((milliseconds) => {
        silence = new Silence(milliseconds);
        request.abort();
      });
    let stopWatching = watch();
    this.#inFlight.add(request);
    try {
      const reply = await this.#ports.fetch(path + query, { signal: request.signal, cache: 'no-store' });
      if (reply.ok && path.startsWith('/v1/')) this.serverClock.observe(reply.headers.get('Date'), askedAt);
      const reader = reply.body?.getReader();
      const decoder = new TextDecoder();
      let body = '';
      // The limit is on silence, not on the whole: a large snapshot over a slow tunnel is fine.
      for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
        body += decoder.decode(chunk.value, { stream: true });
        stopWatching();
        stopWatching = watch();
      }
      return { reply, body };
    } catch {
      throw silence ?? proxyDown();
    } finally {
      stopWatching();
      this.#inFlight.delete(request);
    }
  }
}
