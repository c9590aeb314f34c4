import { readEvent } from '../../cellos/event.ts';
import { inBlocks } from '../../lib/lists.ts';
import { listOf } from '../../lib/words.ts';
import { Packers } from '../intake/packers.ts';
import type { Limits } from '../log/limits.ts';
import type { Store } from '../state/store.ts';
import { rejoined } from './container-log.ts';
import { FileError, UnreadableFile } from './errors.ts';
import { BLOCK_BYTES, fillStore, type Progress } from './fill-store.ts';
import { merge } from './merge.ts';
import { openLines } from './open-lines.ts';
import { type Found, instantOf } from './order.ts';
import { type Contents, Reader } from './read.ts';
import type { BadLine, OpenedFile } from './report.ts';
import { unwrap } from './unwrap.ts';

const LISTED_BAD_LINES = 100;
const ITEMS_PER_TURN = 1000;
// Where the stages end on the progress bar.
const READ = 0.15;
const PARSED = 0.5;

interface ReadFile extends Contents {
  name: string;
  /** Why the file gave no events. */
  refusal?: string;
}

const byLine = (a: BadLine, b: BadLine): number => a.line - b.line;

async function readAll(files: readonly File[], reader: Reader, progress: Progress): Promise<ReadFile[]> {
  const total = files.reduce((sum, { size }) => sum + size, 1);
  const sources: ReadFile[] = [];
  let done = 0;
  for (const file of files) {
    try {
      const contents = await reader.read(file, (bytes) => progress((done + bytes) / total));
      sources.push({ name: file.name, ...contents });
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      sources.push({ name: file.name, items: [], badLines: [], refusal: error.message });
    }
    done += file.size;
  }
  return sources;
}

function nothingFoundIn({ badLines }: ReadFile): string {
  const [first] = badLines.sort(byLine);
  const why = first ? `: line ${first.line} is ${first.reason}` : '';
  return `No events in this file${why}. It should hold events as JSON, in a log or by themselves, or what "cellctl events" prints.`;
}

/** The events of each file that has any. Faults are recorded in each source's `badLines` and `refusal`. */
async function parseAll(sources: readonly ReadFile[], progress: Progress): Promise<Found[][]> {
  const total = sources.reduce((sum, { items }) => sum + items.length, 0);
  const files: Found[][] = [];
  let done = 0;
  for (const [file, source] of sources.entries()) {
    const found: Found[] = [];
    for (const item of rejoined(source.items)) {
      const { line } = item;
      const { events, fault } = unwrap(item.text);
      for (const { seq, text, value } of events)
        found.push({
          file,
          line,
          seq,
          text,
          instant: seq === undefined ? instantOf(readEvent(value)) : undefined,
        });
      if (fault) source.badLines.push({ line, reason: fault });
      if (done++ % ITEMS_PER_TURN === 0) await progress(done / total);
    }
    if (found.length > 0) files.push(found);
    else source.refusal ??= nothingFoundIn(source);
  }
  return files;
}

function reportOn(
  sources: readonly ReadFile[],
): Pick<OpenedFile, 'name' | 'badLines' | 'badLineCount' | 'skippedFiles'> {
  const opened = sources.filter(({ refusal }) => refusal === undefined);
  const listed = opened.flatMap(({ name, badLines }) =>
    badLines
      .sort(byLine)
      .slice(0, LISTED_BAD_LINES)
      .map((bad) => (sources.length > 1 ? { ...bad, file: name } : bad)),
  );
  return {
    name: listOf(opened.map(({ name }) => name)),
    badLines: listed.slice(0, LISTED_BAD_LINES),
    badLineCount: opened.reduce((sum, { badLines }) => sum + badLines.length, 0),
    skippedFiles: sources.flatMap(({ name, refusal }) =>
      refusal === undefined ? [] : { name, reason: refusal },
    ),
  };
}

/** Reads saved histories into one new store. Sizes and line counts are checked first, and then events are parsed. */
export async function openHistory(
  files: readonly File[],
  limits: Limits,
  progress: Progress,
  packers = new Packers(),
): Promise<{ store: Store; report: OpenedFile }> {
  const [only] = files.length === 1 ? files : [];
  const quick = only && (await openLines(only, limits, packers, progress));
  if (quick) {
    const { store, isNumberedHere } = quick;
    const report = reportOn([{ name: only.name, items: [], badLines: [] }]);
    return { store, report: { ...report, isNumberedHere, isRenumbered: false, overlap: 0 } };
  }
  const reader = new Reader(limits, files.length > 1);
  const byName = files.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const sources = await readAll(byName, reader, (share) => progress(share * READ));
  const found = await parseAll(sources, (share) => progress(READ + share * (PARSED - READ)));
  if (found.reduce((sum, { length }) => sum + length, 0) > limits.events) throw reader.tooManyEvents();
  if (found.length === 0) {
    const [{ name = '', refusal = 'No file was given.' } = {}] = sources;
    throw new FileError(sources.length > 1 ? `None of them has events. ${name}: ${refusal}` : refusal);
  }
  const isNumberedHere = found.some((events) => events.some(({ seq }) => seq === undefined));
  const { events, clashes, ...merged } = await merge(found, () => progress(PARSED));
  for (const { file, line, seq } of clashes)
    sources[file]?.badLines.push({ line, reason: `a second event with seq ${seq}` });
  const waiting = inBlocks(events, ({ text }) => text.length, BLOCK_BYTES).map(
    (block) => () => packers.run('packTexts', block, limits.segmentEvents),
  );
  const store = await fillStore(waiting, limits, (share) => progress(PARSED + share * (1 - PARSED)));
  if (!store) throw new Error('Events that were parsed and sorted could not be stored.');
  return { store, report: { ...reportOn(sources), ...merged, isNumberedHere } };
}
