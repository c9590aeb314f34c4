import type { Packers } from '../intake/packers.ts';
import type { StartVerifier } from '../signatures/port.ts';

export interface Clock {
  now(): number;
  /** Returns a function that cancels the call. */
  after(milliseconds: number, call: () => void): () => void;
}

/** The outside world, as the engine sees it. */
export interface Ports {
  clock: Clock;
  fetch(path: string, init: RequestInit): Promise<Response>;
  WebSocket: typeof WebSocket;
  /** `ws://host:port` of the proxy. */
  socketOrigin: string;
  /** In place of the worker that verifies signatures. */
  startVerifier?: StartVerifier;
  packers: Packers;
  /** Runs a long download once it may have one of the connections that all tabs share. */
  inTurn<Result>(signal: AbortSignal, download: () => Promise<Result>): Promise<Result>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  after(milliseconds, call) {
    const timer = setTimeout(call, milliseconds);
    return () => clearTimeout(timer);
  },
};

/** Waits that can be cut short. */
export class Pause {
  readonly #clock: Clock;
  readonly #ends = new Set<() => void>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        this.#ends.delete(end);
        cancel();
        resolve();
      };
      const cancel = this.#clock.after(milliseconds, end);
      this.#ends.add(end);
    });
  }

  skip(): void {
    for (const end of this.#ends) end();
  }
}
