import type { Cause } from '../causes.ts';
import type { CellosEvent } from '../event.ts';
import { AUTHORITY_TYPES } from './authority.ts';
import type { EventType } from './event-type.ts';
import { FORMATION_TYPES } from './formations.ts';
import { HOST_TYPES } from './host.ts';
import { LIFECYCLE_TYPES } from './lifecycle.ts';
import { NAME_TYPES } from './names.ts';
import { TRAFFIC_TYPES } from './traffic.ts';

/** Every event type that the console knows, by its name without CellOS's prefix. */
export const TYPES: ReadonlyMap<string, EventType> = new Map(
  [LIFECYCLE_TYPES, FORMATION_TYPES, AUTHORITY_TYPES, HOST_TYPES, TRAFFIC_TYPES, NAME_TYPES].flatMap(
    (types) => Object.entries(types),
  ),
);

export function typeOf(event: CellosEvent): EventType | undefined {
  return TYPES.get(event.kind);
}

const SOUNDS_BAD = /[._-](failed|rejected|denied|refused|violation)$/;

export function troubleOf(event: CellosEvent, type: EventType | undefined): Cause | undefined {
  if (type) return type.trouble?.(event.data);
  return SOUNDS_BAD.test(event.type) ? 'reported' : undefined;
}
