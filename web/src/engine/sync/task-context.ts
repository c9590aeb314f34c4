import type { ListedCell } from '../../cellos/cell.ts';
import type { ListedFormation } from '../../cellos/formation.ts';
import type { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import type { Clock } from './ports.ts';

/** What the tasks that work behind the stream share. All of it belongs to one history. */
export interface TaskContext {
  api: Api;
  store: Store;
  clock: Clock;
  /** Puts snapshots, which include event `asOf`, into the store. */
  list(formations: readonly ListedFormation[], cells: readonly ListedCell[], asOf: number): void;
  isStopped(): boolean;
  changed(): void;
  /** A task tells of every error; one that means a new history stops all tasks. */
  failed(error: unknown): void;
  gapFound(): void;
}
