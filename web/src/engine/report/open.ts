import { encodingOf } from '../../lib/encoding.ts';
import { tooLarge } from '../files/errors.ts';
import { isGzip } from '../files/gzip.ts';
import type { OpenedFile } from '../files/report.ts';
import { seqAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import { isReport, type ReadReport, readReport } from './format.ts';

const HEAD_BYTES = 4096;
const LARGEST_REPORT_BYTES = 400_000_000;

interface Opened {
  store: Store;
  report: OpenedFile;
}

async function startOf(stream: ReadableStream<Uint8Array>, mostBytes: number): Promise<Blob> {
  const reader = stream.getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= mostBytes; ) {
    // What is wrong with a damaged file is told where it is read as a history.
    const chunk = (await reader.read().catch(() => undefined))?.value;
    if (!chunk) break;
    chunks.push(chunk as Uint8Array<ArrayBuffer>);
    size += chunk.length;
  }
  void reader.cancel().catch(() => undefined);
  return new Blob(chunks);
}

async function textOf(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

async function reportIn(file: File): Promise<ReadReport | undefined> {
  const head = await startOf(file.slice(0, HEAD_BYTES).stream(), HEAD_BYTES);
  const isPacked = await isGzip(head);
  const unpacked = (mostBytes: number): Promise<Blob> =>
    startOf(isPacked ? file.stream().pipeThrough(new DecompressionStream('gzip')) : file.stream(), mostBytes);
  if (!isReport(await textOf((isPacked ? await unpacked(HEAD_BYTES) : head).slice(0, HEAD_BYTES))))
    return undefined;
  const whole = isPacked ? await unpacked(LARGEST_REPORT_BYTES) : file;
  if (whole.size > LARGEST_REPORT_BYTES) throw tooLarge('This report is', LARGEST_REPORT_BYTES, 'bytes');
  return readReport(await textOf(whole));
}

/** Between a report's events lie those of other runs, which are no loss. Only the gaps that it names are. */
function keepNamedGaps({ log, cursor, gaps }: Store, reports: readonly ReadReport[]): void {
  gaps.remove({ from: 1, to: cursor });
  for (const gap of reports.flatMap((report) => report.gaps)) {
    const last = log.upTo(gap.to);
    if (!last || seqAt(last) < gap.from) gaps.add(gap);
  }
}

function unsignedIn({ log, checks }: Store): number {
  const signedRows = log.segments().flatMap((segment) => [...checks.rowsIn(segment).values()]);
  return signedRows.reduce((rest, { length }) => rest - length, log.count);
}

/** Has `open` read the files, with each report among them turned into the history of its events. */
export async function openWithReports(
  files: readonly File[],
  open: (histories: File[]) => Promise<Opened>,
): Promise<Opened> {
  const reports: ReadReport[] = [];
  const histories: File[] = [];
  for (const file of files) {
    const report = await reportIn(file);
    if (report) reports.push(report);
    histories.push(report ? new File(report.lines, file.name) : file);
  }
  const opened = await open(histories);
  if (reports.length === 0) return opened;
  if (reports.length === files.length && !opened.report.isRenumbered) keepNamedGaps(opened.store, reports);
  const lost = reports.reduce((sum, report) => sum + report.lost, 0);
  return { ...opened, report: { ...opened.report, ofReport: { lost, unsigned: unsignedIn(opened.store) } } };
}
