import { HOLE } from './shape.ts';

type Parent = Record<string, unknown>;

/**
 * The JSON of one shape, parsed once. Filling in each event's values, in place of parsing the event, takes a quarter
 * off the opening of a file. Every event of the shape gets the same objects, so a reader must not keep them.
 */
export class Template {
  readonly #root: [unknown];
  /** For each slot, where its value goes. Undefined for a key that a later duplicate overrides. */
  readonly #places: ({ parent: Parent; key: string; value: unknown } | undefined)[] = [];

  /** Throws unless the skeleton is that of valid JSON. */
  constructor(skeleton: string) {
    const numbered = skeleton.replaceAll(HOLE, () => ` ${this.#places.push(undefined) - 1} `);
    this.#root = [JSON.parse(numbered)];
    this.#findPlaces(this.#root as unknown as Parent);
  }

  /** The event whose slots hold `values[codes[start]]`, `values[codes[start + 1]]`, and so on. */
  fill(values: readonly unknown[], codes: readonly number[], start: number): unknown {
    const places = this.#places;
    for (let slot = 0; slot < places.length; slot++) {
      const place = places[slot];
      const value = values[codes[start + slot] as number];
      if (place && place.value !== value) place.parent[place.key] = place.value = value;
    }
    return this.#root[0];
  }

  #findPlaces(parent: Parent): void {
    for (const [key, child] of Object.entries(parent)) {
      if (typeof child === 'number') this.#places[child] = { parent, key, value: undefined };
      else this.#findPlaces(child as Parent);
    }
  }
}
