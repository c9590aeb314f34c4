import { boundedMemo, intern, weakMemo } from '../../lib/memo.ts';
import type { CellosEvent } from '../event.ts';
import { isObject, objectOf, parseJson, REDACTED, textOf } from '../json.ts';
import { maskedValue } from '../masking.ts';

function idOf(value: unknown): string | undefined {
  const text = typeof value === 'number' ? String(value) : textOf(value);
  return text && text !== REDACTED ? text : undefined;
}

/** The labels as JSON. Undefined unless they are flat, since deep nesting would make `JSON.stringify` throw. */
function jsonOf(labels: unknown): string | undefined {
  if (!isObject(labels)) return undefined;
  for (const name in labels) if (typeof labels[name] === 'object' && labels[name] !== null) return undefined;
  return JSON.stringify(labels);
}

/**
 * The fields of a run that its events state outright. Each reader is given every event of the run, and the first
 * value that it returns is kept. A field's name must be in lower case, and needs an entry in `RUN_FIELDS`.
 */
const READERS = {
  tenant: ({ data }) => textOf(objectOf(data.correlation).tenantId) ?? textOf(data.tenantId),
  job: ({ data }) => idOf(objectOf(data.correlation).externalJobId),
  pipeline: ({ data }) => idOf(objectOf(data.correlation).externalRunId),
  platform: ({ data }) => idOf(objectOf(data.correlation).platform),
  /** All labels, as JSON. See `labelsOf`. */
  label: ({ data }) => jsonOf(objectOf(data.correlation).labels),
  pool: ({ data }) => idOf(objectOf(data.placement).poolId),
  queue: ({ data }) => idOf(objectOf(data.placement).queueName),
  namespace: ({ data }) => idOf(objectOf(data.placement).kubernetesNamespace),
  image: ({ data }) => idOf(data.rootfsDigestSha256),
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

/** Returns `earlier` with its missing fields filled from `later`, or `earlier` itself if `later` adds nothing. */
export function withStated(earlier: Stated, later: Stated): Stated {
  const addsNothing =
    earlier === later || NAMES.every((name) => earlier[name] !== undefined || later[name] === undefined);
  return addsNothing ? earlier : statedOf((name) => earlier[name] ?? later[name]);
}

export type Labels = ReadonlyMap<string, string>;

const MOST_KNOWN = 10_000;
const [known, knownLabels] = [boundedMemo<Stated>(MOST_KNOWN), boundedMemo<Labels>(MOST_KNOWN)];

/** Returns one shared object for equal values, to save memory. */
export function sharedStated(stated: Stated): Stated {
  return known(NAMES.map((name) => stated[name] ?? '\0').join('\n'), () =>
    statedOf((name) => intern(stated[name])),
  );
}

/** A run's labels by name. Those that the page would mask are left out. */
export function labelsOf({ label = '{}' }: Stated): Labels {
  return knownLabels(label, () => {
    const labels = new Map<string, string>();
    for (const [name, value] of Object.entries(objectOf(parseJson(label)))) {
      const text = idOf(value);
      if (text !== undefined && maskedValue(name, text) === text) labels.set(name, text);
    }
    return labels;
  });
}

const loweredIn = weakMemo(
  (labels: Labels): Labels => new Map(Array.from(labels, ([name, value]) => [name.toLowerCase(), value])),
);

/** The labels by their names in lower case, as a filter has them. */
export const loweredLabelsOf = (stated: Stated): Labels => loweredIn(labelsOf(stated));

export const labelOf = (stated: Stated, name: string): string | undefined =>
  loweredLabelsOf(stated).get(name);

const textsIn = weakMemo((labels: Labels) => Array.from(labels, ([name, value]) => `${name}=${value}`));

export const labelTextsOf = (stated: Stated): readonly string[] => textsIn(labelsOf(stated));
