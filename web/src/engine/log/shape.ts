import { stepsOf } from '../json-text.ts';

// No valid JSON text holds a raw NUL.
export const HOLE = '\0';
const MAX_PATH_DEPTH = 32;
const WRAPPED = 'data.event.';

/** An event's text with its values cut out. Events of one type share a shape. */
export class Shape {
  readonly skeleton: string;
  readonly #isSigned: boolean;
  #pieces: string[] | undefined;
  #slots: Map<string, number[]> | undefined;
  #paths: Set<string> | undefined;

  constructor(skeleton: string, isSigned: boolean) {
    this.skeleton = skeleton;
    this.#isSigned = isSigned;
  }

  fill(tokenAt: (slot: number) => string): string {
    this.#pieces ??= this.skeleton.split(HOLE);
    return this.#pieces.reduce((text, piece, index) => text + tokenAt(index - 1) + piece);
  }

  /** The slots at a lower-case dotted path. List indexes may be left out, and so may a signed wrapper. */
  slotsAt(path: string): readonly number[] {
    this.#index();
    return this.#slots?.get(path) ?? [];
  }

  /** The one slot that a path means: in a signed envelope, that of the event inside. */
  slotOf(path: string): number | undefined {
    return (this.#isSigned ? this.slotsAt(WRAPPED + path).at(-1) : undefined) ?? this.slotsAt(path).at(-1);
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
    for (const { kind, key, depth } of stepsOf(this.skeleton.replaceAll(HOLE, '0'))) {
      if (kind === 'close') continue;
      if (depth > 0 && depth <= MAX_PATH_DEPTH) {
        trail.splice(depth - 1, trail.length, key ?? '');
        if (kind === 'value') {
          const short = trail.filter((part) => typeof part === 'string').join('.');
          const full = trail.join('.');
          paths.add(this.#unwrapped(short));
          for (const path of new Set([short, full, this.#unwrapped(short), this.#unwrapped(full)])) {
            const lower = path.toLowerCase();
            if (slots.get(lower)?.push(slot) === undefined) slots.set(lower, [slot]);
          }
        }
      }
      if (kind === 'value') slot++;
    }
    this.#slots = slots;
    this.#paths = paths;
  }

  #unwrapped(path: string): string {
    return this.#isSigned && path.startsWith(WRAPPED) ? path.slice(WRAPPED.length) : path;
  }
}
