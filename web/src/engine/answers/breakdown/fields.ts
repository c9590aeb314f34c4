import { masked } from '../../../cellos/masking.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { type Segment, type ShapeGroup, segmentsBetween } from '../../log/segment.ts';
import type { Shape } from '../../log/shape.ts';
import { findEvents } from '../../query/event-search.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';
import type { BreakdownQuestion } from './breakdown.ts';
import { EVENT_FIELDS } from './event-parts.ts';

const SHOWN_FIELDS = 300;
const LONGEST_PATH = 200;

const shapesOfMatches = weakMemo(({ segment: { groups, groupCodes, length }, rows }: Hits): Shape[] => {
  const isMatched = new Uint8Array(groups.length).fill(Number(rows.length === length));
  if (rows.length < length) for (const row of rows) isMatched[groupCodes[row] as number] = 1;
  return groups.filter((_, code) => isMatched[code]).map(({ shape }) => shape);
});

const shapesOfRuns = weakMemo(({ groups, grouped, marks }: Segment): Shape[] => {
  const isOfRuns = ({ rowsAt, size }: ShapeGroup): boolean =>
    grouped.subarray(rowsAt, rowsAt + size).some((row) => marks[row]);
  return groups.filter(isOfRuns).map(({ shape }) => shape);
});

/** The fields and event paths that a list can be broken down by, and that contain `typed`. */
export function fields(
  context: Context,
  { list, q, typed }: Omit<BreakdownQuestion, 'by'> & { typed: string },
): { names: string[]; more: number; isPartial: boolean } {
  const found = list === 'events' ? findEvents(context, { q }) : undefined;
  const begun = (): Segment[] => segmentsBetween(context.store.log.segments(), 0, context.at ?? Infinity);
  const shapes = new Set(found ? found.items.flatMap(shapesOfMatches) : begun().flatMap(shapesOfRuns));
  const paths = new Set<string>();
  for (const shape of shapes) for (const path of shape.paths()) paths.add(path);
  const offered = [...paths].filter(
    (path) => path !== '' && path.length <= LONGEST_PATH && masked(path) === path,
  );
  const wanted = typed.trim().toLowerCase();
  const names = [
    ...new Set([
      ...(found ? EVENT_FIELDS : [...RUN_FIELDS.keys(), ...context.labelNames()]),
      ...offered.sort(),
    ]),
  ].filter((name) => name.toLowerCase().includes(wanted));
  return {
    names: names.slice(0, SHOWN_FIELDS),
    more: Math.max(0, names.length - SHOWN_FIELDS),
    isPartial: found?.isPartial ?? false,
  };
}
