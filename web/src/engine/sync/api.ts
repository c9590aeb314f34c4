import type { ListedCell } from '../../cellos/cell.ts';
import { objectOf, parseJson, textOf } from '../../cellos/json.ts';
import {
  type FormationsSnapshot,
  readCells,
  readFormations,
  readServerVersion,
} from '../../cellos/snapshots.ts';
import { type EventsPage, readPage } from '../envelope.ts';
import { faultOfReply, proxyDown, Silence, unexpectedReply } from './fault.ts';
import type { Ports } from './ports.ts';

export interface ConsoleInfo {
  version: string;
  server: string;
  demo: boolean;
}

// A hung tunnel is given up on early; a server that is only slow gets longer each time.
const FIRST_PATIENCE_MS = 6000;
const MAX_PATIENCE_MS = 48_000;

function readInfo(reply: unknown): ConsoleInfo | undefined {
  const { version, server, demo } = objectOf(reply);
  return typeof server === 'string'
    ? { version: textOf(version) ?? '', server, demo: demo === true }
    : undefined;
}

/** The server's routes, through the proxy. Every failure is a Fault. */
export class Api {
  readonly #ports: Ports;
  readonly #inFlight = new Set<AbortController>();
  readonly #patience = new Map<string, number>();

  constructor(ports: Ports) {
    this.#ports = ports;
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

  /** Gives up on requests that may be stuck on a dead connection. */
  abandon(): void {
    for (const request of this.#inFlight) request.abort();
  }

  async #get<Value>(path: string, query: string, read: (body: string) => Value | undefined): Promise<Value> {
    const { reply, body } = await this.#fetch(path, query);
    if (!reply.ok) throw faultOfReply(path, reply, body);
    const value = read(body);
    if (value === undefined) throw unexpectedReply(path, body);
    return value;
  }

  async #fetch(path: string, query: string): Promise<{ reply: Response; body: string }> {
    const request = new AbortController();
    const patience = this.#patience.get(path) ?? FIRST_PATIENCE_MS;
    const askedAt = this.#ports.clock.now();
    let isTimedOut = false;
    const watch = (): (() => void) =>
      this.#ports.clock.after(patience, () => {
        isTimedOut = true;
        request.abort();
      });
    let stopWatching = watch();
    this.#inFlight.add(request);
    try {
      const reply = await this.#ports.fetch(path + query, { signal: request.signal, cache: 'no-store' });
      const reader = reply.body?.getReader();
      const decoder = new TextDecoder();
      let body = '';
      // The limit is on silence, not on the whole: a large snapshot over a slow tunnel is fine.
      for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
        body += decoder.decode(chunk.value, { stream: true });
        stopWatching();
        stopWatching = watch();
      }
      if (this.#ports.clock.now() - askedAt < FIRST_PATIENCE_MS) this.#patience.delete(path);
      return { reply, body };
    } catch {
      if (!isTimedOut) throw proxyDown();
      this.#patience.set(path, Math.min(MAX_PATIENCE_MS, patience * 2));
      throw new Silence(patience);
    } finally {
      stopWatching();
      this.#inFlight.delete(request);
    }
  }
}
