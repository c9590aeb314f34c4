import { parseJson } from '../../cellos/json.ts';
import type { Limits } from '../limits.ts';
import type { Store } from '../state/store.ts';
import { Collector, type OpenedFile, type Progress } from './collector.ts';
import { decode, tooLarge } from './decode.ts';
import { type Item, Splitter } from './splitter.ts';

const HOPELESS_BAD_LINES = 10_000;
// Each line also has its `seq` and brackets, so that a full window's export opens again.
const FRAMING_BYTES = 40;
// A file this far over the limit is refused unparsed. Nearer to it, bad lines may be the excess.
const SURELY_OVER = 1.001;
// Every event has one of these keys, unless an escape spells it.
const EVENT_KEY = /"(?:event|specversion|type)"|\\u/;
// Of the progress bar.
const READING_SHARE = 0.15;
const SORTING_SHARE = 0.05;

const mayBeEvent = (text: string): boolean =>
  text.startsWith('{') && text.endsWith('}') && EVENT_KEY.test(text);

/** Reads a saved history into a store of its own. Parsing waits until the file is known to fit. */
export async function openHistory(
  file: File,
  limits: Limits,
  progress: Progress,
): Promise<{ store: Store; report: OpenedFile }> {
  const collector = new Collector(file.name, limits);
  const splitter = new Splitter();
  const unparsed: Item[] = [];
  let share = 0;
  let lastLine = 1;
  const text = await decode(file, limits.bytes + limits.events * FRAMING_BYTES, (bytes) => {
    share = bytes / file.size;
  });
  const take = (items: Item[]): void => {
    for (const item of items) {
      const isGarbled = text.hasBadBytes() && item.text.includes('\ufffd');
      if (isGarbled) collector.reject(item.line, 'not UTF-8; save the file as UTF-8');
      else if (collector.count > 0 && mayBeEvent(item.text)) unparsed.push(item);
      else collector.add(item);
    }
    lastLine = items.at(-1)?.line ?? lastLine;
    if (unparsed.length > limits.events * SURELY_OVER)
      throw tooLarge('This file has', limits.events, 'events');
    if (collector.count === 0 && collector.report.badLineCount > HOPELESS_BAD_LINES)
      throw collector.nothingFound();
  };
  for await (const piece of text.pieces) {
    take(splitter.push(piece, false));
    await progress(share * READING_SHARE);
  }
  const last = splitter.push('', true);
  const isCutOff = text.isDamaged() && parseJson(last.at(-1)?.text ?? '') === undefined;
  const cutLine = isCutOff ? last.pop()?.line : undefined;
  take(last);
  if (text.isDamaged())
    collector.reject(cutLine ?? lastLine + 1, 'where the gzip data breaks off, so all after it is missing');
  await collector.addAll(unparsed, (done) =>
    progress(READING_SHARE + done * (1 - READING_SHARE - SORTING_SHARE)),
  );
  const store = await collector.finish((done) => progress(1 - (1 - done) * SORTING_SHARE));
  return { store, report: collector.report };
}
