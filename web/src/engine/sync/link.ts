import ReconnectingWebSocket from 'reconnecting-websocket';
import { type Envelope, readEnvelope } from '../envelope.ts';
import type { Ports } from './ports.ts';

const BATCH_PROTOCOL = 'cellctl.batch.v1';
const RECORD_SEPARATOR = '\x1e';

export interface LinkHandlers {
  /** The `seq` to follow from, once the server is ready. It must never reject: see `#socket`. */
  resume(): Promise<number>;
  opened(): void;
  /** Called for heartbeats too, with nothing in them. */
  received(envelopes: Envelope[], unreadable: number, characters: number): void;
  closed(code: number, reason: string): void;
}

/** The batched event stream, reopened whenever it closes. */
export class Link {
  // The library never connects again after its URL provider rejects, or after a close() between tries.
  readonly #socket: ReconnectingWebSocket;

  constructor(ports: Ports, handlers: LinkHandlers) {
    const address = async (): Promise<string> =>
      `${ports.socketOrigin}/ws/events?since=${await handlers.resume()}`;
    this.#socket = new ReconnectingWebSocket(address, BATCH_PROTOCOL, {
      WebSocket: ports.WebSocket,
      minReconnectionDelay: 150,
      reconnectionDelayGrowFactor: 2,
      maxReconnectionDelay: 1000,
      connectionTimeout: 10_000,
    });
    this.#socket.onopen = () => handlers.opened();
    this.#socket.onclose = ({ code, reason }) => handlers.closed(code, reason);
    this.#socket.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (typeof data !== 'string') return handlers.received([], 1, 0);
      const records = data.split(RECORD_SEPARATOR);
      if (records[0] === '') records.shift();
      const envelopes = records.map(readEnvelope).filter((envelope) => envelope !== undefined);
      handlers.received(envelopes, records.length - envelopes.length, data.length);
    };
  }

  reopen(): void {
    this.#socket.reconnect();
  }

  /** For good. */
  close(): void {
    this.#socket.close();
  }
}
