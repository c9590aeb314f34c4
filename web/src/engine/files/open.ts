import { isObject, parseJson } from '../../cellos/json.ts';
import { readEnvelope } from '../envelope.ts';
import type { Limits } from '../limits.ts';
import { Store } from '../state/store.ts';
import { decode, FileError, tooLarge } from './decode.ts';
import { type Item, Splitter } from './splitter.ts';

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

interface Found extends Item {
  seq: number;
}

const LISTED_BAD_LINES = 100;
const HOPELESS_BAD_LINES = 10_000;
const EVENTS_PER_TURN = 5000;
// Each line also has its `seq` and brackets, so that a full window's export opens again.
const FRAMING_BYTES = 40;

class Collector {
  readonly found: Found[] = [];
  readonly report: OpenedFile;

  constructor(name: string) {
    this.report = { name, badLines: [], badLineCount: 0, isNumberedHere: false };
  }

  reject(line: number, reason: string): void {
    if (this.report.badLineCount++ < LISTED_BAD_LINES) this.report.badLines.push({ line, reason });
  }

  add({ line, text }: Item): void {
    const envelope = readEnvelope(text);
    if (envelope) {
      this.found.push({ line, seq: envelope.seq, text: envelope.text });
      return;
    }
    const value = parseJson(text);
    if (isObject(value) && (typeof value.type === 'string' || 'specversion' in value)) {
      this.found.push({ line, seq: (this.found.at(-1)?.seq ?? 0) + 1, text });
      this.report.isNumberedHere = true;
    } else if (value === undefined) {
      this.reject(line, text.startsWith('{') && !text.endsWith('}') ? 'cut off' : 'not valid JSON');
    } else if (isObject(value) && 'event' in value) this.reject(line, 'without a whole "seq" from 1 up');
    else this.reject(line, 'not an event');
  }

  nothingFound(): FileError {
    const [first] = this.report.badLines;
    const why = first ? `: line ${first.line} is ${first.reason}` : '';
    return new FileError(
      `No events in this file${why}. It should hold JSON Lines, a JSON array or a /v1/events reply.`,
    );
  }
}

/** Reads a saved history into a store of its own. `progress` is awaited now and then, with a share of 1. */
export async function openHistory(
  file: File,
  limits: Limits,
  progress: (share: number) => Promise<void>,
): Promise<{ store: Store; report: OpenedFile }> {
  const collector = new Collector(file.name);
  const { found, report } = collector;
  const splitter = new Splitter();
  let share = 0;
  let lastLine = 1;
  const take = (items: Item[]): void => {
    for (const item of items) {
      const isGarbled = text.hasBadBytes() && item.text.includes('\ufffd');
      if (isGarbled) collector.reject(item.line, 'not UTF-8; save the file as UTF-8');
      else collector.add(item);
    }
    lastLine = items.at(-1)?.line ?? lastLine;
    if (found.length > limits.events) throw tooLarge('This file has', limits.events, 'events');
    if (found.length === 0 && report.badLineCount > HOPELESS_BAD_LINES) throw collector.nothingFound();
  };
  const text = await decode(file, limits.bytes + limits.events * FRAMING_BYTES, (bytes) => {
    share = bytes / file.size;
  });
  for await (const piece of text.pieces) {
    take(splitter.push(piece, false));
    await progress(share / 3);
  }
  take(splitter.push('', true));
  if (text.isDamaged()) collector.reject(lastLine, 'where the gzip data breaks off');
  if (found.length === 0) throw collector.nothingFound();

  const store = new Store(limits);
  found.sort((a, b) => a.seq - b.seq);
  for (const [index, { seq, text, line }] of found.entries()) {
    const previous = found[index - 1];
    if (seq === previous?.seq) {
      if (text !== previous.text) collector.reject(line, `a second event with seq ${seq}`);
      continue;
    }
    if (previous && seq > previous.seq + 1) store.gaps.add({ from: previous.seq + 1, to: seq - 1 });
    store.append({ seq, text, value: JSON.parse(text) });
    if (index % EVENTS_PER_TURN === 0) await progress((1 + (2 * index) / found.length) / 3);
  }
  store.log.seal();
  report.badLines.sort((a, b) => a.line - b.line);
  return { store, report };
}
