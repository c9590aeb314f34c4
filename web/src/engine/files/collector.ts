import { isObject, parseJson } from '../../cellos/json.ts';
import { type Envelope, readEnvelope } from '../envelope.ts';
import type { Limits } from '../limits.ts';
import { Store } from '../state/store.ts';
import { FileError, tooLarge } from './decode.ts';
import type { Item } from './splitter.ts';

export interface BadLine {
  line: number;
  reason: string;
}

export interface OpenedFile {
  name: string;
  /** The first few; `badLineCount` has them all. */
  badLines: BadLine[];
  badLineCount: number;
  /** Some events had no `seq`, and were numbered by their place in the file. */
  isNumberedHere: boolean;
}

const LISTED_BAD_LINES = 100;
const EVENTS_PER_TURN = 1000;

/** Awaited now and then, with the share of the work that is done. */
export type Progress = (share: number) => Promise<void>;

function append(store: Store, envelope: Envelope): void {
  const { cursor } = store;
  if (cursor > 0 && envelope.seq > cursor + 1) store.gaps.add({ from: cursor + 1, to: envelope.seq - 1 });
  store.append(envelope);
}

/** Makes a store of a file's items, and a report of those that are not events. */
export class Collector {
  readonly report: OpenedFile;
  readonly #limits: Limits;
  readonly #found: (Item & { seq: number })[] = [];
  /** Filled as the events come, for as long as they come in order. */
  #store: Store | undefined;

  constructor(name: string, limits: Limits) {
    this.report = { name, badLines: [], badLineCount: 0, isNumberedHere: false };
    this.#limits = limits;
    this.#store = new Store(limits);
  }

  get count(): number {
    return this.#found.length;
  }

  reject(line: number, reason: string): void {
    const { badLines } = this.report;
    this.report.badLineCount++;
    badLines.splice(badLines.findLastIndex((bad) => bad.line <= line) + 1, 0, { line, reason });
    if (badLines.length > LISTED_BAD_LINES) badLines.pop();
  }

  add(item: Item): void {
    const envelope = readEnvelope(item.text) ?? this.#readBare(item);
    if (!envelope) return;
    const count = this.#found.push({ line: item.line, seq: envelope.seq, text: envelope.text });
    if (count > this.#limits.events) throw tooLarge('This file has', this.#limits.events, 'events');
    if (this.#store && envelope.seq > this.#store.cursor) append(this.#store, envelope);
    else this.#store = undefined;
  }

  async addAll(items: readonly Item[], progress: Progress): Promise<void> {
    for (const [index, item] of items.entries()) {
      this.add(item);
      if (index % EVENTS_PER_TURN === 0) await progress(index / items.length);
    }
  }

  async finish(progress: Progress): Promise<Store> {
    if (this.count === 0) throw this.nothingFound();
    const store = this.#store ?? (await this.#sorted(progress));
    store.log.seal();
    return store;
  }

  nothingFound(): FileError {
    const [first] = this.report.badLines;
    const why = first ? `: line ${first.line} is ${first.reason}` : '';
    return new FileError(
      `No events in this file${why}. It should hold JSON Lines, a JSON array or a /v1/events reply.`,
    );
  }

  #readBare({ line, text }: Item): Envelope | undefined {
    const value = parseJson(text);
    if (isObject(value) && (typeof value.type === 'string' || 'specversion' in value)) {
      this.report.isNumberedHere = true;
      return { seq: (this.#found.at(-1)?.seq ?? 0) + 1, text, value };
    }
    if (value === undefined) {
      this.reject(line, text.startsWith('{') && !text.endsWith('}') ? 'cut off' : 'not valid JSON');
    } else if (isObject(value) && 'event' in value) this.reject(line, 'without a whole "seq" from 1 up');
    else this.reject(line, 'not an event');
    return undefined;
  }

  async #sorted(progress: Progress): Promise<Store> {
    const store = new Store(this.#limits);
    const found = this.#found.sort((a, b) => a.seq - b.seq);
    for (const [index, { seq, text, line }] of found.entries()) {
      if (seq > store.cursor) append(store, { seq, text, value: JSON.parse(text) });
      else if (text !== found[index - 1]?.text) this.reject(line, `a second event with seq ${seq}`);
      if (index % EVENTS_PER_TURN === 0) await progress(index / found.length);
    }
    return store;
  }
}
