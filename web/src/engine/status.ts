import type { OpenedFile } from './files/report.ts';
import type { SeqRange } from './log/ranges.ts';
import type { PastStatus } from './past/status.ts';
import type { SignatureStatus } from './signatures/checker.ts';
import type { HistoryStatus } from './sync/backfill.ts';
import type { SessionStatus } from './sync/session-status.ts';

/** How far the answers can be trusted. The page shows it at all times. */
export interface Status extends Omit<SessionStatus, 'connection'> {
  connection: SessionStatus['connection'] | 'file';
  /** Changes whenever any answer may have. */
  revision: number;
  /** The present, by the server's clock. */
  now: number;
  /** Changes when the answers come from another history: a file, or a new stream. 0 while there is none. */
  historyId: number;
  /** The newest `seq` reached with no skipped events still to fetch below it. Older history may not be loaded. */
  seq: number;
  events: number;
  /** The oldest loaded event. */
  first?: { seq: number; time: number | undefined };
  gapCount: number;
  latestGaps: SeqRange[];
  /** How many cells and formations were forgotten to keep within the limits. */
  droppedCells: number;
  droppedFormations: number;
  history?: HistoryStatus;
  past?: PastStatus;
  signatures?: SignatureStatus;
  /** The console was started with files, and has no server to go back to. */
  hasNoServer?: boolean;
  file?: OpenedFile;
  opening?: { name: string; share: number };
}

/** Whether the page need not wait for event `seq`, because it is already loaded or cannot be fetched. */
export function isAtHand(seq: number, { first, seq: last, behind, history, past }: Status): boolean {
  if (history && seq > last && seq <= last + behind) return false;
  if (!history || history.older === 0 || seq >= (first?.seq ?? last + 1)) return true;
  return (
    seq < (past?.oldest?.seq ?? 1) ||
    past?.oldRanges.some(({ from, to }) => seq >= from && seq <= to) === true
  );
}

/** Every event that there ever was is loaded. Otherwise a later run, a cause or a phase may be missing. */
export function isWhole({ first, seq, gapCount, behind, unfilled, file }: Status): boolean {
  return (
    gapCount === 0 && (behind + unfilled === 0 || file !== undefined) && (first ? first.seq === 1 : seq === 0)
  );
}

/** More of the fleet may yet appear, from history or from the server's list of cells. */
export function isStillLoading({ history, isListing, unfilled, file }: Status): boolean {
  return !file && (history?.loading !== undefined || isListing || unfilled > 0);
}
