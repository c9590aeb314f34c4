import { SIGNED_ENVELOPE } from '../../../cellos/event.ts';
import { actorAt, type Place, rowsUpTo, type Segment, valueAt } from '../../log/segment.ts';
import { FIELD_PATHS } from '../../query/event-query.ts';
import type { Hits } from '../../query/search.ts';
import type { Store } from '../../state/store.ts';
import type { Scene } from '../scene.ts';
import { byActor, byPath, byRow, type Counter, Weight } from './columns.ts';
import type { Part } from './tally.ts';

/** The fields of events that are not paths. */
export const EVENT_FIELDS = ['type', 'cell', 'cause', 'who', 'formation', 'spec', 'run', 'is', 'seq'];

function formationsOf({ store, at }: Scene, place: Place): string[] {
  const id = valueAt(place, 'data.cellid');
  if (id !== undefined) {
    const cell = { id, specId: valueAt(place, 'data.specid') };
    return [...new Set(store.formations.naming(cell, at).map(({ name }) => name))];
  }
  const name = valueAt(place, 'data.formationname');
  return name === undefined ? [] : [name];
}

function flagsOf(place: Place, isFailed: boolean): string[] {
  const { groups, groupCodes } = place.segment;
  const isWrapped = groups[groupCodes[place.row] as number]?.shape.slotsAt('data.event.type').length;
  const flags = {
    failure: isFailed,
    human: actorAt(place).isHuman,
    signed: isWrapped || valueAt(place, 'type') === SIGNED_ENVELOPE,
  };
  return Object.entries(flags).flatMap(([flag, isSet]) => (isSet ? flag : []));
}

function counterOf(scene: Scene, field: string): Counter {
  switch (field) {
    case 'who':
      return byActor;
    case 'cause':
      return byRow((segment, row, isFailed) => (isFailed ? scene.store.causesAt({ segment, row }) : []));
    case 'formation':
      return byRow((segment, row) => formationsOf(scene, { segment, row }));
    case 'is':
      return byRow((segment, row, isFailed) => flagsOf({ segment, row }, isFailed));
    case 'seq':
      return byRow(({ seqs }, row) => [String(seqs[row])]);
    default:
      return byPath(FIELD_PATHS.get(field)?.[0] ?? field);
  }
}

const weights = new Uint8Array(0x10000);

/** Fills `weights` for the matches, and gives how many count. */
function weigh({ segment, rows }: Hits, unrevoked: readonly number[]): number {
  const isWhole = rows.length === segment.length;
  weights.fill(isWhole ? Weight.counted : Weight.none, 0, segment.length);
  if (!isWhole)
    for (let place = 0; place < rows.length; place++) weights[rows[place] as number] = Weight.counted;
  let total = rows.length;
  for (const row of segment.copies) {
    total -= weights[row] as number;
    weights[row] = Weight.none;
  }
  const fail = (row: number): void => {
    if (weights[row] !== Weight.none) weights[row] = Weight.failed;
  };
  for (const row of segment.causes.keys()) fail(row);
  for (const seq of unrevoked) fail(rowsUpTo(segment, seq) - 1);
  return total;
}

const unrevokedIn = ({ unrevoked }: Store, { firstSeq, lastSeq }: Segment): number[] =>
  unrevoked.between(firstSeq, lastSeq);

/** The events that match `q`, to be counted by a lower-case field. Throws QueryError. */
export function eventParts(scene: Scene, q: string, field: string): { parts: Part[]; isPartial: boolean } {
  const { store, at } = scene;
  const { all, isPartial } = scene.searchAll(q).hits(at, scene.budget());
  const counter = counterOf(scene, field);
  const membership = field === 'formation' ? `${store.formations.membershipVersion} ${at} ` : '';
  const parts = all.map((hits): Part => {
    const { segment, rows } = hits;
    const unrevoked = unrevokedIn(store, segment);
    return {
      // A search by the clock is made anew every few seconds, and most of its segments match as before.
      key: rows.length === segment.length ? segment : hits,
      stamp: unrevoked.length > 0 ? membership + unrevoked.join() : membership,
      count: (add) => ({ total: weigh(hits, unrevoked), valued: counter(segment, weights, add) }),
    };
  });
  return { parts, isPartial };
}
