import type { ListedCell } from '../../cellos/cell.ts';
import type { ListedFormation } from '../../cellos/formation.ts';
import type { Store } from '../state/store.ts';

/**
 * The cells and formations of replaced streams, kept so that they can be hidden in the server's lists. A server
 * whose stream is recreated goes on listing them until it is restarted.
 */
export class ReplacedStreamIds {
  readonly #formations = new Set<string>();
  readonly #runs = new Set<string>();

  add({ cells, formations }: Store): void {
    for (const id of formations.entries.keys()) this.#formations.add(id);
    for (const { id, runs, listed } of cells.all()) {
      const times = runs.map((run) => run.started?.time ?? run.destroyed?.time);
      for (const time of [...times, listed?.startedAt ?? listed?.endedAt]) {
        if (time !== undefined) this.#runs.add(`${time} ${id}`);
      }
    }
  }

  clear(): void {
    this.#formations.clear();
    this.#runs.clear();
  }

  hasFormation({ id }: ListedFormation): boolean {
    return this.#formations.has(id);
  }

  hasCell({ id, startedAt, endedAt }: ListedCell): boolean {
    return this.#runs.size > 0 && this.#runs.has(`${startedAt ?? endedAt} ${id}`);
  }
}
