import { boundedMemo, weakMemo } from '../../lib/memo.ts';
import { masked } from '../masking.ts';
import { variantOf } from './patterns.ts';
import { SOURCE_LABELS } from './project.ts';
import type { Run } from './run.ts';
import { type Labels, labelsOf, type Stated } from './stated.ts';

/** Where a run ran, or its image, its spec or the pattern of its cell's name. Equal places have the same `key`. */
export interface Place {
  key: string;
  /** The field of a run, as a filter names it, that gives the place. */
  field: 'label' | 'pool' | 'queue' | 'namespace' | 'image' | 'hash' | 'cell';
  /** The label's name for a `label`, "spec" for a `hash`, and otherwise the same as `field`. */
  name: string;
  value: string;
}

const PLACEMENT = ['pool', 'queue', 'namespace'] as const;
const STATED_PLACES = [...PLACEMENT, 'image'] as const;

/** Labels that describe the change under test or its trigger. They correlate with failures, but are no place. */
const OF_THE_CHANGE = new RegExp(
  `^(?:${Object.values(SOURCE_LABELS).flat().join('|')})$` +
    '|(?:^|[._/-])(?:author|actor|user|sender|event|trigger|pr|mr|pull|attempt|retry|workflow|stage)(?:$|[._/-])',
  'i',
);

const known = boundedMemo<Place>(10_000);
function placeOf(field: Place['field'], name: string, value: string): Place {
  const key = `${field}\0${name}\0${value}`;
  return known(key, () => ({ key, field, name, value }));
}

const placesIn = weakMemo((labels: Labels): Place[] =>
  Array.from(labels, ([name, value]) => placeOf('label', name, value)).filter(
    ({ name, value }) => !OF_THE_CHANGE.test(name) && masked(value) === value,
  ),
);

const statedPlacesOf = weakMemo((stated: Stated): readonly Place[] => [
  ...placesIn(labelsOf(stated)),
  ...STATED_PLACES.flatMap((field) =>
    stated[field] === undefined ? [] : placeOf(field, field, stated[field]),
  ),
]);

export const placesOf = ({ stated }: Pick<Run, 'stated'>): readonly Place[] => statedPlacesOf(stated);

export const specPlaceOf = ({ specHash }: Run): Place | undefined =>
  specHash === undefined ? undefined : known(specHash, () => placeOf('hash', 'spec', specHash));

/** The cell's name with its short numbers kept, as in `test-node18-*`. */
export const cellPlaceOf = ({ id }: Run): Place => placeOf('cell', 'cell', variantOf(id));

const SHORT_DIGEST = 12;

export function placeWords({ field, name, value }: Place): string {
  const digest = value.replace(/^sha256:/, '').slice(0, SHORT_DIGEST);
  if (field === 'hash') return `with spec ${digest}`;
  if (field === 'cell') return `in ${masked(value)}`;
  return `on ${name} ${field === 'image' ? digest : masked(value)}`;
}
