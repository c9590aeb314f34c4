/** Whose time it is: the browser's (`Date` itself), the server's, or a moment that stands still. */
export interface Clock {
  now(): number;
}

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((wake) => setTimeout(wake, milliseconds));

/** Waits that can be cut short. */
export class Pause {
  readonly #ends = new Set<() => void>();

  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        this.#ends.delete(end);
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(end, milliseconds);
      this.#ends.add(end);
    });
  }

  skip(): void {
    for (const end of this.#ends) end();
  }
}
