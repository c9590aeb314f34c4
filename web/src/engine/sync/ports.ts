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
}

export const systemClock: Clock = {
  now: () => Date.now(),
  after(milliseconds, call) {
    const timer = setTimeout(call, milliseconds);
    return () => clearTimeout(timer);
  },
};

/** A wait that can be cut short. */
export class Pause {
  readonly #clock: Clock;
  #end: (() => void) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.#clock.after(milliseconds, resolve);
      this.#end = () => {
        cancel();
        resolve();
      };
    });
  }

  skip(): void {
    this.#end?.();
    this.#end = undefined;
  }
}
