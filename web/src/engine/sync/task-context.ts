import type { ListedCell } from '../../cellos/cell.ts';
import type { ListedFormation } from '../../cellos/formation.ts';
import type { Clock } from '../../lib/clock.ts';
import type { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import type { HistoryReader } from './history-reader.ts';

/** What the tasks that work behind the stream share. All of it belongs to one history. */
export interface TaskContext {
  api: Api;
  reader: HistoryReader;
  store: Store;
  clock: Clock;
  /** Puts snapshots, which include event `asOf`, into the store. */
  list(formations: readonly ListedFormation[], cells: readonly ListedCell[], asOf: number): void;
  /** Aborted when the history is thrown away. */
  stopped: AbortSignal;
  changed(): void;
  /** The server has a new history. This stops all tasks. */
  replaced(): void;
  gapFound(): void;
}
