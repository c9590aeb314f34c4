import { CAUSE_NAMES } from '../../../cellos/causes.ts';
import type { CellState } from '../../../cellos/cell.ts';
import { FORMATION_STATES, type FormationState } from '../../../cellos/formation.ts';
import { isCommandPath, maskedValue } from '../../../cellos/masking.ts';
import { RUN_STATES } from '../../../cellos/runs/run.ts';
import { VERDICTS } from '../../../cellos/signatures/checks.ts';
import { scanPaths } from '../../log/scans.ts';
import { EVENT_FLAGS, FIELD_PATHS } from '../../query/event-query.ts';
import {
  CELL_FLAGS,
  CELL_STATE_NAMES,
  cellFields,
  FORMATION_FLAGS,
  formationFields,
} from '../../query/fleet-fields.ts';
import { RUN_FLAGS, runFields } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';

export type ListName = 'events' | 'runs' | 'cells' | 'formations';

const SHOWN = 8;
const MAX_VALUE_LENGTH = 120;
// Values are offered from the newest events only, so that completion keeps up with typing.
const RECENT_SEGMENTS = 24;
const EVENT_FIELDS = [
  'is',
  'type',
  'cell',
  'formation',
  'who',
  'cause',
  'run',
  'spec',
  'source',
  'signature',
  'seq',
  'time',
];

function* fieldsOf(context: Context, list: ListName): Iterable<string> {
  const { store, frame, at, now } = context;
  if (list === 'cells') yield* Object.keys(cellFields(store.formations, at, frame).fields);
  else if (list === 'formations') yield* Object.keys(formationFields(store.formations, frame, now).fields);
  else {
    if (list === 'runs')
      yield* Object.keys(runFields(store.formations, context, frame, () => () => false).fields);
    yield* EVENT_FIELDS;
    const shapes = new Set(
      store.log
        .segments()
        .slice(-RECENT_SEGMENTS)
        .flatMap((segment) => segment.groups.map(({ shape }) => shape)),
    );
    for (const shape of shapes) yield* shape.paths();
  }
}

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
  switch (field) {
    case 'is':
      return { events: EVENT_FLAGS, runs: RUN_FLAGS, cells: CELL_FLAGS, formations: FORMATION_FLAGS }[list];
    case 'state':
      return { events: [], runs: RUN_STATES, cells: CELL_STATE_NAMES, formations: FORMATION_STATES }[list];
    case 'cause':
      return CAUSE_NAMES;
    case 'signature':
      return VERDICTS;
    case 'time':
      return ['>-5m', '>-15m', '>-1h', '>-1d'];
    case 'duration':
      return ['>1s', '>1m', '>10m'];
    case 'tenant':
      return valuesAt(context, ['data.correlation.tenantid']);
    case 'name':
    case 'cell':
      return context.cells().map(({ id }) => id);
    case 'who':
      return context.store.log.segments().flatMap(({ actors }) => actors.flatMap(({ links }) => links));
    case 'type':
      return [...valuesAt(context, ['type'])].map((type) =>
        type.replace(/^dev\.cellos\.events\.(cell\.)?/, ''),
      );
  }
  // A command's word may be a password, which only the word before it would show.
  return isCommandPath(field) ? [] : valuesAt(context, FIELD_PATHS.get(field) ?? [field]);
}

/** The best few that hold `typed`: those that begin with it come first. */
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

/** Field names, or with `field` its values. */
export function completions(
  context: Context,
  { list, field, typed }: { list: ListName; field?: string; typed: string },
): string[] {
  const candidates =
    field === undefined ? fieldsOf(context, list) : valuesOf(context, list, field.toLowerCase());
  return best(candidates, (text) => text, typed).filter(
    (text) => text.length <= MAX_VALUE_LENGTH && maskedValue(field ?? '', text) === text,
  );
}

export interface Found {
  formations: { id: string; name: string; state: FormationState }[];
  cells: { id: string; state: CellState }[];
}

/** For the command palette. */
export function lookup(context: Context, { typed }: { typed: string }): Found {
  const formations = context.store.formations.all(context.at);
  const named = best(formations, ({ name }) => name, typed);
  return {
    formations: named.length > 0 ? named : best(formations, ({ id }) => id, typed),
    cells: best(context.cells(), ({ id }) => id, typed),
  };
}
