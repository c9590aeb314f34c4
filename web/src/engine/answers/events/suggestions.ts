import { CAUSE_NAMES } from '../../../cellos/causes.ts';
import type { CellState } from '../../../cellos/cell.ts';
import { FORMATION_STATES, type FormationState } from '../../../cellos/formation.ts';
import { isCommandPath, maskedValue } from '../../../cellos/masking.ts';
import { VERDICTS } from '../../../cellos/signatures/checks.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { scanPaths } from '../../log/scans.ts';
import { EVENT_FLAGS, FIELD_PATHS } from '../../query/event-query.ts';
import { CELL_FIELDS, CELL_FLAGS, CELL_STATE_NAMES, FORMATION_FLAGS } from '../../query/fleet-fields.ts';
import { valueTexts } from '../../query/run-field.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { EVENT_TERMS, runFieldOf } from '../../query/run-terms.ts';
import { RECENT_TIMES } from '../../query/values.ts';
import type { Context } from '../../state/context.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';
import { latestResultsOf } from '../jobs/standing.ts';
import { lastOf } from '../runs/tallies.ts';
import { secretNamesOf } from '../secrets/secrets.ts';
import { keysOf, type ListName } from './keys.ts';

const SHOWN = 8;
const MAX_VALUE_LENGTH = 120;
// To keep up with typing, event paths are completed from only the newest segments, and run fields from the newest runs.
const RECENT_SEGMENTS = 24;
const RECENT_RUNS = 3000;
function valuesAt({ store }: Context, paths: readonly string[]): Set<string> {
  const values = new Set<string>();
  const collect = scanPaths(paths, (value) => {
    values.add(value);
    return false;
  });
  for (const segment of store.log.segments().slice(-RECENT_SEGMENTS).reverse()) collect(segment);
  return values;
}

function valuesOf(context: Context, list: ListName, field: string): Iterable<string> {
  const isOfFormations = field === 'formation' || (field === 'name' && list === 'formations');
  if (isOfFormations) return context.store.formations.all(context.at).map(({ name }) => name);
  if (field === 'name' || field === 'cell') return context.cells().map(({ id }) => id);
  if (field === 'secret' && list === 'secrets') return secretNamesOf(context);
  const isOwn =
    list === 'formations' ||
    (list === 'cells'
      ? Object.hasOwn(CELL_FIELDS.filters, field)
      : list !== 'runs' && EVENT_TERMS.includes(field));
  const ofRuns = isOwn ? undefined : runFieldOf(context, field);
  if (ofRuns?.completions === 'values') {
    const recent = lastOf(findAllRuns(context, ''), RECENT_RUNS).reverse();
    return recent.flatMap((run) => valueTexts(ofRuns.values(run, context)));
  }
  if (ofRuns) return ofRuns.completions;
  switch (field) {
    case 'is':
      return list === 'cells' ? CELL_FLAGS : list === 'formations' ? FORMATION_FLAGS : EVENT_FLAGS;
    case 'state':
      return list === 'cells' ? CELL_STATE_NAMES : FORMATION_STATES;
    case 'cause':
      return CAUSE_NAMES;
    case 'signature':
      return VERDICTS;
    case 'time':
      return RECENT_TIMES;
    case 'who':
      return context.store.log.segments().flatMap(({ actors }) => actors.flatMap(({ links }) => links));
    case 'type':
      return [...valuesAt(context, ['type'])].map((type) =>
        type.replace(/^dev\.cellos\.events\.(cell\.)?/, ''),
      );
  }
  // A word of a command may be a password, which cannot be recognised without the flag before it.
  return isCommandPath(field) ? [] : valuesAt(context, FIELD_PATHS.get(field) ?? [field]);
}

/** The first few items that contain `typed`: exact matches, then prefixes, then the rest. */
function best<Item>(items: Iterable<Item>, textOf: (item: Item) => string, typed: string): Item[] {
  const wanted = typed.toLowerCase();
  const exact: Item[] = [];
  const beginning = new Set<Item>();
  const holding = new Set<Item>();
  for (const item of items) {
    const text = textOf(item).toLowerCase();
    const index = text.indexOf(wanted);
    const kind = index === 0 ? beginning : holding;
    if (text === wanted) exact.push(item);
    else if (index !== -1 && kind.size < SHOWN) kind.add(item);
  }
  return [...new Set([...exact, ...beginning, ...holding])].slice(0, SHOWN);
}

export function completions(
  context: Context,
  { list, field, typed }: { list: ListName; field?: string; typed: string },
): string[] {
  const candidates =
    field === undefined ? keysOf(context, list) : valuesOf(context, list, field.toLowerCase());
  return best(candidates, (text) => text, typed).filter(
    (text) => text.length <= MAX_VALUE_LENGTH && maskedValue(field ?? '', text) === text,
  );
}

export interface Found {
  formations: { id: string; name: string; state: FormationState }[];
  jobs: { name: string; state: CellState }[];
  cells: { id: string; state: CellState }[];
}

/** The first few formations, jobs and cells whose names contain `typed`, for the command palette. */
export function lookup(context: Context, { typed }: { typed: string }): Found {
  const formations = context.store.formations.all(context.at);
  const ofNames = groupedBy([...loadedJobs(context).values()], ({ record }) => record.name);
  const jobs = [...ofNames].flatMap(([name, namesakes]) => {
    const newest = namesakes[0]?.parts.at(-1)?.at(-1);
    const deciding = namesakes.flatMap((job) => latestResultsOf(context, job).map(({ run }) => run));
    const run = deciding.find(({ state }) => state === 'failed') ?? deciding[0] ?? newest;
    // A job that has the same name as its cell is listed only under `cells`.
    return run && run.id !== name ? { name, state: run.state } : [];
  });
  const named = best(formations, ({ name }) => name, typed);
  return {
    formations: named.length > 0 ? named : best(formations, ({ id }) => id, typed),
    jobs: best(jobs, ({ name }) => name, typed),
    cells: best(context.cells(), ({ id }) => id, typed),
  };
}
