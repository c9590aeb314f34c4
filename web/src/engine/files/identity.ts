import type { CellosEvent } from '../../cellos/event.ts';
import { isObject, textOf } from '../../cellos/json.ts';

/** The same for equal JSON, whatever its spacing and the order of its keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    isObject(part) ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}

/** Identifies an event across files. It includes the type, since CellOS 0.6 reuses an id. */
export function idOf({ source, type, attributes }: CellosEvent): string | undefined {
  const id = textOf(attributes.id);
  return id === undefined ? undefined : JSON.stringify([source, id, type]);
}

/** Stands in for the id where a copy has lost it, as in the output of cellctl. */
export function contentOf({ type, data }: CellosEvent): string {
  return canonical({ type, data });
}
