import { isAuditRow, readEvent } from '../../cellos/event.ts';
import { isObject, type JsonObject, parseJson } from '../../cellos/json.ts';
import { withoutColourCodes } from '../../lib/colour-codes.ts';
import { endOfValue, partsOf } from '../../lib/json-text.ts';
import { readEnvelope } from '../log/envelope.ts';
import { eventOfCellctlLine } from './cellctl-line.ts';
import { contentOf, idOf } from './identity.ts';
import { NOT_UTF8 } from './report.ts';

/** An event as a file has it, with or without a `seq`. */
export interface Saved {
  seq: number | undefined;
  text: string;
  value: unknown;
}

const MAX_DEPTH = 12;
const MOST_FALSE_STARTS = 20;
const CELLOS_TYPE = /^(dev|io)\.cellos\./;
const MAY_HOLD_EVENT = /specversion|\.cellos\./;
// Skips an object that follows a key, since that is a part of larger JSON that did not parse.
const OBJECT_START = /(?<!":\s?)\{\s*"/g;
const CSV_FIELD = /"(\{""(?:[^"]|"")*)"/g;

const isSurelyEvent = (value: JsonObject): boolean =>
  'specversion' in value || CELLOS_TYPE.test(String(value.type)) || isAuditRow(value);
const isLogRecord = (value: JsonObject): boolean =>
  ('message' in value || 'log' in value) && !('data' in value);

/** Finds the events in one item of a file, whatever a log collector has put around them. */
class Finder {
  /** Something that began as JSON did not parse. */
  hasBrokenPart = false;

  /** Searches a line, or a string in a log record, for cellctl's output or for JSON among other text. */
  inText(coloured: string, depth: number): Saved[] {
    const text = withoutColourCodes(coloured).trim();
    const value = /^[{["]/.test(text) ? parseJson(text) : undefined;
    if (value !== undefined) return this.#inValue(text, value, depth);
    if (text.includes('\n') && depth > 0) return text.split('\n').flatMap((line) => this.inText(line, depth));
    const printed = eventOfCellctlLine(text);
    if (printed) return [{ seq: undefined, text: printed, value: JSON.parse(printed) }];
    const fields = [...text.matchAll(CSV_FIELD)].map(([, field = '']) => field.replaceAll('""', '"'));
    if (fields.length > 0) return withoutRepeats(fields.map((field) => this.#amongText(field, depth + 1)));
    return this.#amongText(text, text.startsWith('{') ? depth : depth + 1);
  }

  #amongText(text: string, depth: number): Saved[] {
    const found: Saved[][] = [];
    const starts = new RegExp(OBJECT_START);
    for (let falseStarts = 0; falseStarts < MOST_FALSE_STARTS; ) {
      const start = starts.exec(text)?.index;
      if (start === undefined) break;
      const json = text.slice(start, Math.max(start, endOfValue(text, start)));
      const value = parseJson(json);
      if (value === undefined) {
        this.hasBrokenPart = true;
        falseStarts++;
      } else {
        found.push(this.#inValue(json, value, falseStarts > 0 ? depth + 1 : depth));
        starts.lastIndex = start + json.length;
      }
    }
    return found.flat();
  }

  #inValue(text: string, value: unknown, depth: number): Saved[] {
    if (depth > MAX_DEPTH) return [];
    if (typeof value === 'string') return MAY_HOLD_EVENT.test(value) ? this.inText(value, depth + 1) : [];
    if (Array.isArray(value)) return this.#inList(text, value, depth);
    if (!isObject(value)) return [];
    const bare = [{ seq: undefined, text, value }];
    if (isSurelyEvent(value)) return bare;
    const envelope = 'seq' in value ? readEnvelope(text) : undefined;
    if (envelope) return [envelope];
    const inner =
      MAY_HOLD_EVENT.test(text) || 'MESSAGE' in value || 'events' in value
        ? this.#inMembers(text, depth)
        : [];
    // Only at the top level is a `type` enough to make an event, since log records and their parts have that key too.
    const isLooseEvent = depth === 0 && typeof value.type === 'string' && !isLogRecord(value);
    return inner.length === 0 && isLooseEvent ? bare : inner;
  }

  #inList(text: string, items: readonly unknown[], depth: number): Saved[] {
    // journald writes a message with a control character in it as a list of bytes.
    if (items.every((item) => typeof item === 'number'))
      return this.#inValue('', new TextDecoder().decode(Uint8Array.from(items)), depth + 1);
    return partsOf(text).flatMap((part, index) => this.#inValue(part, items[index], depth + 1));
  }

  #inMembers(text: string, depth: number): Saved[] {
    const members = partsOf(text).filter((_, index) => index % 2 === 1);
    return withoutRepeats(members.map((part) => this.#inValue(part, JSON.parse(part), depth + 1)));
  }
}

/** Joins the events of a log record's members, less repeats: one event may be both its raw line and parsed fields. */
function withoutRepeats(members: readonly Saved[][]): Saved[] {
  const holders = members.filter((found) => found.length > 0);
  if (holders.length <= 1) return holders.flat();
  const hasData = ([first]: readonly Saved[]): number => Object.keys(readEvent(first?.value).data).length;
  const seen = new Set<string>();
  return holders
    .toSorted((a, b) => hasData(b) - hasData(a))
    .flatMap((found) => {
      const keys = found.map(({ value }) => readEvent(value)).map((event) => idOf(event) ?? contentOf(event));
      const fresh = found.filter((_, index) => !seen.has(keys[index] ?? ''));
      for (const key of keys) seen.add(key);
      return fresh;
    });
}

function whyNoEvent(text: string, hasBrokenPart: boolean): string {
  if (/\w\0+\w\0/.test(text)) return NOT_UTF8;
  const value = /^[{["\d]/.test(text) ? parseJson(text) : undefined;
  if (isObject(value) && 'event' in value && 'seq' in value) return 'without a whole "seq" from 1 up';
  if (value !== undefined) return hasBrokenPart ? 'a record whose event is cut off' : 'not an event';
  return (hasBrokenPart || text.startsWith('{')) && !text.endsWith('}') ? 'cut off' : 'not valid JSON';
}

/** The events in an item, and what is wrong with it if some or all of it is left out. */
export function unwrap(text: string): { events: Saved[]; fault?: string } {
  const envelope = text.startsWith('{"seq":') ? readEnvelope(text) : undefined;
  if (envelope && typeof envelope.value !== 'string') return { events: [envelope] };
  const finder = new Finder();
  const events = finder.inText(text, 0);
  if (events.length === 0) return { events, fault: whyNoEvent(text, finder.hasBrokenPart) };
  return { events, fault: finder.hasBrokenPart ? 'partly cut off' : undefined };
}
