/** A small seeded generator (a Weyl sequence through the MurmurHash3 finaliser). */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  fraction(): number {
    return this.#word() / 2 ** 32;
  }

  between(min: number, max: number): number {
    return Math.floor(min + this.fraction() * (max - min));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length)] as T;
  }

  hex(): string {
    return this.#word().toString(16).padStart(8, '0');
  }

  readonly uuid = (): string => {
    const [b, c] = [this.hex(), this.hex()];
    return `${this.hex()}-${b.slice(0, 4)}-4${b.slice(5)}-8${c.slice(0, 3)}-${c.slice(4)}${this.hex()}`;
  };

  #word(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let x = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  }
}
