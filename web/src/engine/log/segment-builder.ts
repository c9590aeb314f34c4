import type { Actor } from '../../cellos/authority/actor.ts';
import type { Cause } from '../../cellos/causes.ts';
import { predicateOf } from '../../cellos/reading.ts';
import type { RunMark } from '../../cellos/runs/mark.ts';
import { clip } from '../../lib/words.ts';
import { ByteTable } from './byte-table.ts';
import type { Bytes } from './bytes.ts';
import { columnsOf } from './columns.ts';
import { type Effect, effectOf, entryOf, type ParsedEvent } from './entry.ts';
import type { Segment } from './segment.ts';
import { Shape } from './shape.ts';
import type { Piece } from './shape-tree.ts';
import { type ByteRange, cut, cutParsed } from './shredder.ts';
import { Template } from './template.ts';

export const SEGMENT_BYTES = 4_000_000;
const LONGEST_PREDICATE = 400;

class Dictionary<Value> {
  readonly values = new Map<Value, number>();
  readonly codes: number[] = [];

  add(value: Value): void {
    let code = this.values.get(value);
    if (code === undefined) {
      code = this.values.size;
      this.values.set(value, code);
    }
    this.codes.push(code);
  }
}

export class SegmentBuilder {
  /** The events' size in UTF-8. An export is measured alike, so a full window's export is never too large to open. */
  bytes = 0;
  readonly #seqs: number[] = [];
  readonly #times: number[] = [];
  readonly #shapes = new Dictionary<Shape>();
  readonly #actors = new Dictionary<Actor>();
  readonly #predicates = new Dictionary<string>();
  readonly #causes = new Map<number, readonly Cause[]>();
  readonly #marks: (RunMark | undefined)[] = [];
  readonly #copies = new Set<number>();
  readonly #starts = [0];
  readonly #tokens = new ByteTable();
  readonly #codes: number[] = [];

  get length(): number {
    return this.#seqs.length;
  }

  add(text: string, entry: ParsedEvent, isCopy: boolean): void {
    const { last, bytes } = cutParsed(text, entry.event, this.#tokens, this.#codes);
    this.#starts.push(this.#codes.length);
    this.#note(entry, last, bytes, isCopy);
  }

  /**
   * Adds events from their bytes, parsing each distinct value once and reading each event from its shape's
   * template. Throws on invalid JSON, or on `data` that is encoded in a string. The builder must then be discarded.
   */
  addBytes(text: Bytes, events: readonly (ByteRange & { seq: number })[]): Effect[] {
    const rows = events.map((frame) => {
      const firstCode = this.#codes.length;
      const last = cut(text, frame, this.#tokens, this.#codes);
      this.#starts.push(this.#codes.length);
      return { frame, firstCode, last };
    });
    const values = this.#tokens.parsed();
    return rows.map(({ frame: { seq, start, end }, firstCode, last }) => {
      last.template ??= new Template(last.skeleton);
      const entry = entryOf({ seq, value: last.template.fill(values, this.#codes, firstCode) });
      if (entry.event.isEncoded) throw new SyntaxError('The event’s data is encoded.');
      this.#note(entry, last, end - start, false);
      return effectOf(entry);
    });
  }

  #note({ seq, event, reading, mark }: ParsedEvent, last: Piece, bytes: number, isCopy: boolean): void {
    if (isCopy) this.#copies.add(this.length);
    this.#marks.push(isCopy ? undefined : mark);
    if (reading.causes.length > 0) this.#causes.set(this.length, reading.causes);
    last.shapes[event.path] ??= new Shape(last.skeleton, event.path);
    this.#shapes.add(last.shapes[event.path] as Shape);
    this.#seqs.push(seq);
    this.#times.push(event.time ?? Number.NaN);
    this.#actors.add(reading.actor);
    // The event's sentence, such as "exited 2", is stored unmasked, since masking takes twice as long as building it.
    this.#predicates.add(clip(reading.type?.says(event.data) ?? predicateOf(event), LONGEST_PREDICATE));
    this.bytes += bytes;
  }

  /** A segment of the events so far. Adding more events does not change it. */
  build(): Segment {
    const { order, ...columns } = columnsOf({
      shapes: [...this.#shapes.values.keys()],
      shapeCodes: this.#shapes.codes,
      starts: this.#starts,
      codes: this.#codes,
      tokenCount: this.#tokens.size,
    });
    const { text: tokens, offsets } = this.#tokens.joined(order);
    const lastSeq = this.#seqs.at(-1) ?? 0;

    return {
      length: this.length,
      firstSeq: this.#seqs[0] ?? 0,
      lastSeq,
      bytes: this.bytes,
      seqs: new (lastSeq < 2 ** 32 ? Uint32Array : Float64Array)(this.#seqs),
      times: new Float64Array(this.#times),

      ...columns,
      actors: [...this.#actors.values.keys()],
      actorCodes: new Uint16Array(this.#actors.codes),
      predicates: [...this.#predicates.values.keys()],
      predicateCodes: new Uint16Array(this.#predicates.codes),
      causes: new Map(this.#causes),
      marks: this.#marks.slice(),
      copies: new Set(this.#copies),
      tokens,
      offsets,
      hasEscapes: tokens.includes('\\'),
    };
  }
}
