import stringify from 'safe-stable-stringify';
import type { CellosEvent } from '../../cellos/event.ts';
import { textOf } from '../../cellos/json.ts';

/** Identifies an event across files. It includes the type, since CellOS 0.6 reuses an id. */
export function idOf({ source, type, attributes }: CellosEvent): string | undefined {
  const id = textOf(attributes.id);
  return id === undefined ? undefined : JSON.stringify([source, id, type]);
}

/** Stands in for the id where a copy has lost it, as in the output of cellctl. The order of keys does not matter. */
export function contentOf({ type, data }: CellosEvent): string {
  return stringify({ type, data }) as string;
}
