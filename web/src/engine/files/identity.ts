import stringify from 'safe-stable-stringify';
import type { CellosEvent } from '../../cellos/event.ts';
import { textOf } from '../../cellos/json.ts';

/** Identifies an event across files. It includes the type, since CellOS 0.6 reuses an id. */
export function idOf({ source, type, attributes }: CellosEvent): string | undefined {
  const id = textOf(attributes.id);
  return id === undefined ? undefined : JSON.stringify([source, id, type]);
}

/** An event's type and data, with keys sorted. It stands in for the id where there is none, as in cellctl's output. */
export function contentOf({ type, data }: CellosEvent): string {
  return stringify({ type, data }) as string;
}
