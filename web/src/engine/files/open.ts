import { listOf } from '../../lib/words.ts';
import { Packers } from '../intake/packers.ts';
import type { Limits } from '../log/limits.ts';
import type { Store } from '../state/store.ts';
import { Collector, EVENTS_PER_TURN, type Progress } from './collector.ts';
import { rejoined } from './container-log.ts';
import { FileError, UnreadableFile } from './errors.ts';
import { openExport } from './open-export.ts';
import { type Contents, Reader } from './read.ts';
import type { BadLine, OpenedFile } from './report.ts';
import { unwrap } from './unwrap.ts';

const LISTED_BAD_LINES = 100;
// How much of the progress bar each stage takes.
const READING_SHARE = 0.15;
const PARSING_SHARE = 0.8;

interface Source extends Contents {
  name: string;
  /** Why the file gave no events. */
  refusal?: string;
}

const byLine = (a: BadLine, b: BadLine): number => a.line - b.line;

async function readAll(files: readonly File[], reader: Reader, progress: Progress): Promise<Source[]> {
  const total = files.reduce((sum, { size }) => sum + size, 1);
  const sources: Source[] = [];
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

function nothingFoundIn({ badLines }: Source): string {
  const [first] = badLines.sort(byLine);
  const why = first ? `: line ${first.line} is ${first.reason}` : '';
  return `No events in this file${why}. It should hold events as JSON, in a log or by themselves, or what "cellctl events" prints.`;
}

async function parseAll(sources: readonly Source[], collector: Collector, progress: Progress): Promise<void> {
  const total = sources.reduce((sum, { items }) => sum + items.length, 0);
  let done = 0;
  for (const [index, source] of sources.entries()) {
    const countBefore = collector.count;
    for (const { line, text } of rejoined(source.items)) {
      const { events, fault } = unwrap(text);
      for (const event of events) collector.add(index, line, event);
      if (fault) source.badLines.push({ line, reason: fault });
      if (done % EVENTS_PER_TURN === 0) await progress((done + 1) / total);
      done++;
    }
    if (collector.count === countBefore) source.refusal ??= nothingFoundIn(source);
  }
}

function reportOn(
  sources: readonly Source[],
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

/** Reads saved histories into one store of their own. Parsing waits until they are known to fit. */
export async function openHistory(
  files: readonly File[],
  limits: Limits,
  progress: Progress,
  packers = new Packers(),
): Promise<{ store: Store; report: OpenedFile }> {
  const [only] = files.length === 1 ? files : [];
  const exported = only && (await openExport(only, limits, packers, progress));
  if (exported) {
    const report = reportOn([{ name: only.name, items: [], badLines: [] }]);
    return { store: exported, report: { ...report, isNumberedHere: false, isRenumbered: false, overlap: 0 } };
  }
  const reader = new Reader(limits, files.length > 1);
  const byName = files.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  const sources = await readAll(byName, reader, (share) => progress(share * READING_SHARE));
  const collector = new Collector(limits);
  await parseAll(sources, collector, (share) => {
    if (collector.count > limits.events) throw reader.tooManyEvents();
    return progress(READING_SHARE + share * PARSING_SHARE);
  });
  if (collector.count > limits.events) throw reader.tooManyEvents();
  if (collector.count === 0) {
    const [{ name = '', refusal = 'No file was given.' } = {}] = sources;
    throw new FileError(sources.length > 1 ? `None of them has events. ${name}: ${refusal}` : refusal);
  }
  const parsed = READING_SHARE + PARSING_SHARE;
  const { store, clashes, ...merged } = await collector.finish((share) =>
    progress(parsed + share * (1 - parsed)),
  );
  for (const { file, line, seq } of clashes)
    sources[file]?.badLines.push({ line, reason: `a second event with seq ${seq}` });
  store.log.seal();
  return { store, report: { ...reportOn(sources), ...merged, isNumberedHere: collector.bareCount > 0 } };
}
