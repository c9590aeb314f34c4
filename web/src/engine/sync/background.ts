import type { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import type { Clock } from './ports.ts';

/** What the tasks that work behind the stream share. All of it belongs to one history. */
export interface Background {
  api: Api;
  store: Store;
  clock: Clock;
  isStopped(): boolean;
  changed(): void;
  /** A task tells of every error; one that means a new history stops all tasks. */
  failed(error: unknown): void;
  gapFound(): void;
}
