import type { CellState } from '../../../cellos/cell.ts';
import type { FormationState } from '../../../cellos/formation.ts';
import type { Context } from '../../state/context.ts';

export interface Change {
  kind: 'cell' | 'formation';
  id: string;
  name: string;
  /** The state at the moment shown. Undefined if the cell or formation had not appeared yet. */
  before: CellState | FormationState | undefined;
  after: CellState | FormationState;
  isNewRun: boolean;
}

export interface Changes {
  /** Formations first, then failures. */
  listed: Change[];
  total: number;
  /** How many cells and formations had an unknown state then, and so cannot be compared. */
  unknown: number;
}

/** What changed between the moment shown and now. */
export function changes(context: Context, { limit }: { limit: number }): Changes {
  const { store, loaded, at } = context;
  const present = { at: undefined, now: context.presentTime };
  const { cells, formations } = loaded;
  // An old range omits cells and formations that had no event in that range. So a missing entry's past state is
  // unknown, unless the entry is known to have been created later (`isNew`).
  const ifAbsent = (isNew: boolean): 'unknown' | undefined => (isNew ? undefined : 'unknown');
  const all: Change[] = [];
  let unknown = 0;
  const note = (change: Change): void => {
    if (change.before === 'unknown') unknown++;
    else if (change.before !== change.after || change.isNewRun) all.push(change);
  };
  for (const entry of formations.entries.values()) {
    const now = formations.stateOf(entry, undefined);
    const earlier = store.formations.entries.get(entry.id);
    const before = earlier
      ? store.formations.stateOf(earlier, at)?.state
      : ifAbsent(entry.marks[0]?.phase === 'pending');
    if (now)
      note({ kind: 'formation', id: now.id, name: now.name, before, after: now.state, isNewRun: false });
  }
  for (const entry of cells.all()) {
    const now = cells.stateOf(entry, present);
    const then = store.cells.byId(entry.id, context);
    const firstStart = entry.listed?.startedAt ?? entry.runs[0]?.first.time ?? Number.NaN;
    const before = then?.state ?? ifAbsent(store === loaded || firstStart > (context.now ?? Number.NaN));
    const isNewRun = then?.seq !== undefined && entry.runsUpTo(at) < entry.runs.length;
    if (now) note({ kind: 'cell', id: now.id, name: now.id, before, after: now.state, isNewRun });
  }
  const rankOf = ({ kind, after, before }: Change): number =>
    kind === 'formation' ? 0 : after === 'failed' ? 1 : before ? 2 : 3;
  return { listed: all.sort((a, b) => rankOf(a) - rankOf(b)).slice(0, limit), total: all.length, unknown };
}
