import { diffChars } from 'diff';
import { masked } from '../../../cellos/masking.ts';
import type { Shape } from '../../log/shape.ts';
import { CELL_FIELDS, FORMATION_FIELDS } from '../../query/fleet-fields.ts';
import { queryIn } from '../../query/parse.ts';
import { RUN_QUERY } from '../../query/run-fields.ts';
import { EVENT_TERMS } from '../../query/run-terms.ts';
import { termsOf } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';

export type ListName = 'events' | 'runs' | 'cells' | 'formations' | 'secrets';

const MOST_NEAREST = 3;
const LEAST_LIKENESS = 0.5;
const LONGEST_KEY = 100;

/** The shapes of the events up to the moment shown. */
function loadedShapes({ store, at = Infinity }: Context): Set<Shape> {
  const shapes = new Set<Shape>();
  for (const { groups, grouped, seqs } of store.log.segments())
    for (const { shape, rowsAt } of groups)
      if ((seqs[grouped[rowsAt] as number] as number) <= at) shapes.add(shape);
  return shapes;
}

const hasPaths = (list: ListName): boolean => list !== 'cells' && list !== 'formations';

function termsOfList(context: Context, list: ListName): string[] {
  if (list === 'formations') return Object.keys(FORMATION_FIELDS.filters);
  const ofRuns = [...Object.keys(RUN_QUERY.filters), ...context.labelNames()];
  if (list === 'cells')
    return [...Object.keys(CELL_FIELDS.filters), ...ofRuns.filter((name) => name !== 'signature')];
  if (list === 'runs') return [...ofRuns, ...EVENT_TERMS];
  return [...(list === 'secrets' ? ['secret'] : []), ...EVENT_TERMS, ...ofRuns];
}

/** What may stand before a colon in a list's filter: its terms, the loaded labels, and the paths in loaded events. */
export function keysOf(context: Context, list: ListName): Set<string> {
  const paths = hasPaths(list) ? [...loadedShapes(context)].flatMap((shape) => [...shape.paths()]) : [];
  return new Set([...termsOfList(context, list), ...paths]);
}

/** The share of their letters that two texts have in common, in order. */
function likenessOf(a: string, b: string): number {
  const shared = diffChars(a, b, { ignoreCase: true }).filter(({ added, removed }) => !added && !removed);
  return (2 * shared.reduce((sum, { count }) => sum + count, 0)) / (a.length + b.length);
}

/** A key in a filter that no loaded event or run has. */
export interface UnknownKey {
  key: string;
  nearest: string[];
}

export function unknownAmong(context: Context, list: ListName, names: readonly string[]): UnknownKey[] {
  const terms = termsOfList(context, list);
  const others = [...new Set(names)].filter((name) => !terms.includes(name.toLowerCase()));
  const shapes = others.length > 0 && hasPaths(list) ? [...loadedShapes(context)] : [];
  return others
    .filter((key) => !shapes.some((shape) => shape.slotsAt(key.toLowerCase()).length > 0))
    .slice(0, MOST_NEAREST)
    .map((key) => {
      const wanted = key.slice(0, LONGEST_KEY);
      const nearest = [...keysOf(context, list)]
        .filter((known) => known.length <= LONGEST_KEY && masked(known) === known)
        // People often give only the last part of a path.
        .map((known) => ({
          known,
          likeness: Math.max(likenessOf(wanted, known), 0.9 * likenessOf(wanted, known.replace(/.*\./, ''))),
        }))
        .filter(({ likeness }) => likeness > LEAST_LIKENESS)
        .sort((a, b) => b.likeness - a.likeness);
      return { key, nearest: nearest.slice(0, MOST_NEAREST).map(({ known }) => known) };
    });
}

export function unknownKeys(context: Context, { list, q }: { list: ListName; q: string }): UnknownKey[] {
  return unknownAmong(
    context,
    list,
    termsOf(queryIn(q)).flatMap(({ written }) => written ?? []),
  );
}
