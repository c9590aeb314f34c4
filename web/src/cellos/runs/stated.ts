import type { CellosEvent } from '../event.ts';
import { objectOf, textOf } from '../json.ts';

/**
 * The fields of a run that its events state outright. Each reader is given every event of the run, and
 * the first text that it finds counts. A name is in lower case, and needs an entry in `RUN_FIELDS`.
 */
const READERS = {
  tenant: ({ data }) => textOf(objectOf(data.correlation).tenantId) ?? textOf(data.tenantId),
} satisfies Record<string, (event: CellosEvent) => string | undefined>;

export type StatedName = keyof typeof READERS;
export type Stated = Readonly<Partial<Record<StatedName, string>>>;

const NAMES = Object.keys(READERS) as StatedName[];

function statedOf(textAt: (name: StatedName) => string | undefined): Stated {
  const stated: Partial<Record<StatedName, string>> = {};
  for (const name of NAMES) stated[name] = textAt(name);
  return stated;
}

export const statedBy = (event: CellosEvent): Stated => statedOf((name) => READERS[name](event));

export const isSameStated = (a: Stated, b: Stated): boolean =>
  a === b || NAMES.every((name) => a[name] === b[name]);

/** Gives `earlier` itself unless `later` adds something. */
export function withStated(earlier: Stated, later: Stated): Stated {
  const addsNothing =
    earlier === later || NAMES.every((name) => earlier[name] !== undefined || later[name] === undefined);
  return addsNothing ? earlier : statedOf((name) => earlier[name] ?? later[name]);
}
