import type { EventPath } from '../../cellos/event.ts';
import { stepsOf } from '../../lib/json-text.ts';
import { pushTo } from '../../lib/lists.ts';

// Marks a value's place in a skeleton. No valid JSON text contains a raw NUL.
export const HOLE = '\0';
/** Follows an event whose `data` is encoded in a string. After it comes a decoded copy, for search only. */
export const APPENDIX = '\x1e';
const MAX_PATH_DEPTH = 32;
/** For each path to an event within its message, the prefixes that a path in a query may leave out, longest first. */
const WRAPPERS: Record<EventPath, readonly string[]> = {
  '': [],
  'data.event.': ['data.event.'],
  'body.': ['body.'],
  'body.data.event.': ['body.data.event.', 'body.'],
};

/** An event's text with its values cut out. Events with the same keys, list lengths and spacing share a shape. */
export class Shape {
  readonly skeleton: string;
  readonly path: EventPath;
  #pieces: string[] | undefined;
  #slots: Map<string, number[]> | undefined;
  #paths: Set<string> | undefined;

  constructor(skeleton: string, path: EventPath) {
    this.skeleton = skeleton;
    this.path = path;
  }

  fill(tokenAt: (slot: number) => string): string {
    this.#pieces ??= (this.skeleton.split(APPENDIX)[0] as string).split(HOLE);
    return this.#pieces.reduce((text, piece, index) => text + tokenAt(index - 1) + piece);
  }

  /** The slots (indexes of values) at a lower-case dotted path, which may omit list indexes and a wrapper's prefix. */
  slotsAt(path: string): readonly number[] {
    this.#index();
    return this.#slots?.get(path) ?? [];
  }

  /** As `slotsAt`, but if a signed envelope or audit row shares the path with the event inside, only the event's. */
  slotsOf(path: string): readonly number[] {
    const inside = this.path ? this.slotsAt(this.path + path) : undefined;
    return inside?.length ? inside : this.slotsAt(path);
  }

  /** The paths to offer for completion, as they are spelt in the event. */
  paths(): Iterable<string> {
    this.#index();
    return this.#paths ?? [];
  }

  #index(): void {
    if (this.#slots) return;
    const slots = new Map<string, number[]>();
    const paths = new Set<string>();
    const trail: (string | number)[] = [];
    let slot = 0;
    const texts = this.skeleton.replaceAll(HOLE, '0').split(APPENDIX);
    for (const { kind, key, depth } of texts.flatMap((text) => [...stepsOf(text)])) {
      if (kind === 'close') continue;
      if (depth > 0 && depth <= MAX_PATH_DEPTH) {
        trail.splice(depth - 1, trail.length, key ?? '');
        if (kind === 'value') {
          const short = trail.filter((part) => typeof part === 'string').join('.');
          const full = trail.join('.');
          const shorts = this.#spellingsOf(short);
          paths.add(shorts[0] as string);
          for (const path of new Set([...shorts, ...this.#spellingsOf(full)])) {
            const lower = path.toLowerCase();
            pushTo(slots, lower, slot);
          }
        }
      }
      if (kind === 'value') slot++;
    }
    this.#slots = slots;
    this.#paths = paths;
  }

  /** The path with and without its wrappers, shortest first. */
  #spellingsOf(path: string): string[] {
    const wrappers = WRAPPERS[this.path].filter((wrapper) => path.startsWith(wrapper));
    return [...wrappers.map((wrapper) => path.slice(wrapper.length)), path];
  }
}
