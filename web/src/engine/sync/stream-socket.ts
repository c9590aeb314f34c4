import ReconnectingWebSocket from 'reconnecting-websocket';
import { RECORD_SEPARATOR } from '../log/envelope.ts';
import { type Deliver, Flood } from './flood.ts';
import type { Host, Ports } from './ports.ts';
import type { StreamEvent } from './states.ts';
import { MS } from './timings.ts';

const BATCH_PROTOCOL = 'cellctl.batch.v1';
/** A batch of at least this size is part of a burst, and goes to `Flood` to be packed by the workers. */
const FLOOD_CHARACTERS = 128_000;
/** Held frames past this limit are dropped. The socket then seems to jump, and the loader fetches them. */
const MOST_HELD_CHARACTERS = 32_000_000;
const NO_ADDRESS = '';

const BACKOFF = {
  minReconnectionDelay: MS.reconnect.first,
  maxReconnectionDelay: MS.reconnect.longest,
  // The wait is then about a twenty-fifth of the outage so far.
  reconnectionDelayGrowFactor: 1.04,
  // Disabled: the library reads it before `--timeout` is known, and cannot tell a slow server from a hung tunnel.
  // `Api.watchSilence` times a handshake instead, as it does a request.
  connectionTimeout: 2 ** 31 - 1,
};

/** The live socket. `reconnecting-websocket` says when a try is `due`, and the machine answers `open` or `drop`. */
export class StreamSocket {
  readonly #ports: Ports;
  readonly #tell: (event: StreamEvent) => void;
  readonly #deliver: Deliver;
  readonly #flood: Flood;
  #library: ReconnectingWebSocket | undefined;
  #current: EventTarget | undefined;
  #giveAddress: ((address: string) => void) | undefined;
  #held: { batches: string[]; characters: number } | undefined;

  constructor(host: Host, tell: (event: StreamEvent) => void, deliver: Deliver) {
    this.#ports = host.ports;
    this.#tell = tell;
    this.#deliver = deliver;
    this.#flood = new Flood(host, deliver);
  }

  /** The library cannot cut its wait short, so a try that must be made at once takes a new instance. */
  restart(): void {
    this.close();
    const tell = this.#tell;
    const address = (): Promise<string> =>
      new Promise((resolve) => {
        if (library !== this.#library) return;
        this.#giveAddress = resolve;
        tell({ type: 'due' });
      });
    const WebSocket = new Proxy(this.#ports.WebSocket, { construct: (_, [url]) => this.#connect(url) });
    const library = new ReconnectingWebSocket(address, undefined, { ...BACKOFF, WebSocket });
    this.#library = library;
    library.onopen = () => library === this.#library && tell({ type: 'opened' });
    library.onclose = ({ code, reason }) =>
      library === this.#library && tell({ type: 'closed', code, reason });
    library.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (library !== this.#library) return;
      tell({ type: 'heard' });
      // A heartbeat is empty.
      if (data !== '') this.#take(String(data));
    };
  }

  open(since: number): void {
    this.#giveAddress?.(`${this.#ports.socketOrigin}/ws/events?since=${since}`);
  }

  /** Gives up the socket or the try by faking an error, since only an error makes the library back off. */
  drop(): void {
    this.#clear();
    this.#giveAddress?.(NO_ADDRESS);
    this.#current?.dispatchEvent(new Event('error'));
  }

  close(): void {
    const library = this.#library;
    this.#library = this.#current = this.#giveAddress = undefined;
    this.#clear();
    library?.close();
  }

  hold(): void {
    this.#held = { batches: [], characters: 0 };
  }

  release(): void {
    const { batches = [] } = this.#held ?? {};
    this.#held = undefined;
    for (const batch of batches) this.#take(batch);
  }

  /** Opens a socket. After a failed check-in it returns a stub that fails, as browsers throttle failed handshakes. */
  #connect(address: string): EventTarget {
    const isGivenUp = address === NO_ADDRESS;
    const socket = isGivenUp
      ? Object.assign(new EventTarget(), { close() {} })
      : new this.#ports.WebSocket(address, BATCH_PROTOCOL);
    if (isGivenUp) queueMicrotask(() => socket.dispatchEvent(new Event('error')));
    this.#current = socket;
    return socket;
  }

  #clear(): void {
    this.#held = undefined;
    this.#flood.clear();
  }

  #take(batch: string): void {
    const held = this.#held;
    const isBurst = batch.length >= FLOOD_CHARACTERS || this.#flood.isFlowing;
    if (held) {
      held.characters += batch.length;
      if (held.characters <= MOST_HELD_CHARACTERS) held.batches.push(batch);
    } else if (isBurst && batch.startsWith(RECORD_SEPARATOR)) this.#flood.add(batch);
    else this.#deliver(batch);
  }
}
