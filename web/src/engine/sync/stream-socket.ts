import ReconnectingWebSocket from 'reconnecting-websocket';
import { type Envelope, framesIn, RECORD_SEPARATOR, readEnvelope } from '../log/envelope.ts';
import { Flood, type FloodHost } from './flood.ts';
import type { Ports } from './ports.ts';

const BATCH_PROTOCOL = 'cellctl.batch.v1';
/** A batch of this size is part of a burst. */
const FLOOD_CHARACTERS = 128_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface StreamHandlers {
  /** The `seq` to follow from, once the server is ready. It must never reject: see `#socket`. */
  resume(): Promise<number>;
  /** Watches a handshake, which waits for the server as a request does. */
  watchSilence(giveUp: () => void): () => void;
  opened(): void;
  /** Called for heartbeats too, with nothing in them. */
  received(envelopes: Envelope[], unreadable: number, characters: number): void;
  adopt: FloodHost['adopt'];
  closed(code: number, reason: string): void;
}

/** The batched event stream, reopened whenever it closes. */
export class StreamSocket {
  // The library never connects again after its URL provider rejects, or after a close() between tries.
  readonly #socket: ReconnectingWebSocket;
  readonly #flood: Flood;
  #stopWatching = (): void => {};

  constructor(ports: Ports, segmentEvents: number, handlers: StreamHandlers) {
    const address = async (): Promise<string> => {
      const since = await handlers.resume();
      this.#stopWatching = handlers.watchSilence(() => this.reopen());
      return `${ports.socketOrigin}/ws/events?since=${since}`;
    };
    this.#socket = new ReconnectingWebSocket(address, BATCH_PROTOCOL, {
      WebSocket: ports.WebSocket,
      minReconnectionDelay: 150,
      reconnectionDelayGrowFactor: 2,
      maxReconnectionDelay: 1000,
      connectionTimeout: LONGEST_TIMER_MS,
    });
    this.#socket.onopen = () => {
      this.#stopWatching();
      handlers.opened();
    };
    this.#socket.onclose = ({ code, reason }) => {
      this.#stopWatching();
      this.#flood.clear();
      handlers.closed(code, reason);
    };
    const read = (frames: string): void => {
      const records = framesIn(frames);
      const envelopes = records.map(readEnvelope).filter((envelope) => envelope !== undefined);
      handlers.received(envelopes, records.length - envelopes.length, frames.length);
    };
    this.#flood = new Flood({ ...ports, segmentEvents, adopt: handlers.adopt, read });
    this.#socket.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (typeof data !== 'string') return handlers.received([], 1, 0);
      const isLarge = data.length >= FLOOD_CHARACTERS;
      const isBatch = data.startsWith(RECORD_SEPARATOR);
      if (isBatch && (isLarge || this.#flood.isFlowing)) this.#flood.add(data);
      else read(data);
    };
  }

  reopen(): void {
    this.#flood.clear();
    this.#socket.reconnect();
  }

  /** Closes the socket and does not reconnect. */
  close(): void {
    this.#stopWatching();
    this.#socket.close();
  }
}
