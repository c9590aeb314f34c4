import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js';
import { tooLarge, UnreadableFile } from '../files/errors.ts';
import type { OpenedFile } from '../files/report.ts';
import { BrokenGzip, chunksOf } from '../files/unpack.ts';
import { joinedBytes } from '../log/bytes.ts';
import { seqAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import { isReport, type ReadReport, readReport } from './format.ts';

const HEAD_BYTES = 4096;
const LARGEST_REPORT_BYTES = 400_000_000;

interface Opened {
  store: Store;
  report: OpenedFile;
}

async function reportIn(file: File): Promise<ReadReport | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunksOf(file)) {
      if (size === 0 && !isReport(legacyHookDecode(chunk.subarray(0, HEAD_BYTES)))) return undefined;
      chunks.push(chunk);
      size += chunk.length;
      if (size > LARGEST_REPORT_BYTES) throw tooLarge('This report is', LARGEST_REPORT_BYTES, 'bytes');
    }
  } catch (error) {
    // Ignored: `openHistory` reports an unreadable file, and `lost` counts the events missing from a cut-off report.
    if (!(error instanceof UnreadableFile || error instanceof BrokenGzip)) throw error;
  }
  return size > 0 ? readReport(legacyHookDecode(joinedBytes(chunks).bytes)) : undefined;
}

/** Replaces the gaps with those that the reports list and no loaded event lies in. Omitted runs are not gaps. */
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

/** Calls `open` with the files, after replacing each report with a history of its events. */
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
