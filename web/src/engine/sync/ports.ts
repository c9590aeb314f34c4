import type { Packers } from '../intake/packers.ts';
import type { Limits } from '../log/limits.ts';

/** The outside world, as the engine sees it. */
export interface Ports {
  fetch(path: string, init: RequestInit): Promise<Response>;
  WebSocket: typeof WebSocket;
  /** `ws://host:port` of the proxy. */
  socketOrigin: string;
  packers: Packers;
  /** Runs a long download once it may have one of the connections that all tabs share. */
  inTurn<Result>(signal: AbortSignal, download: () => Promise<Result>): Promise<Result>;
}

/** What the engine gives to each of its parts that loads events. */
export interface Host {
  ports: Ports;
  limits: Limits;
  changed(): void;
  /** Await this between the steps of a long task, so that the stream and the page's questions get their turn. */
  yieldToEvents(): Promise<void>;
}
