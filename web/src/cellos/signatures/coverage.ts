import type { CellosEvent } from '../event.ts';
import type { Check } from './checks.ts';

/** All that CellOS 0.5 signs of an event, in the order in which it writes them. */
export const SIGNED_ATTRIBUTES: readonly string[] = [
  'specversion',
  'id',
  'source',
  'type',
  'datacontenttype',
  'data',
  'time',
  'traceparent',
];

export const isExtension = (attribute: string): boolean => attribute.startsWith('cex');

/** What anyone could have changed in a signed event without breaking its signature. */
export interface Uncovered {
  /** The event's own attributes that the signature leaves out. */
  attributes: string[];
  /** Which of `id` and `time` differ between the envelope and the event inside. The page shows the inner values. */
  envelope: string[];
}

/** Undefined if the event is unsigned, or its signature leaves nothing out. */
export function uncoveredOf({ attributes, signature }: CellosEvent, check: Check): Uncovered | undefined {
  if (!signature || signature.envelope === attributes) return undefined;
  // `cex*` attributes are known to be uncovered only for `verified`, which means the form of CellOS 0.5.
  const isCovered = (name: string): boolean =>
    SIGNED_ATTRIBUTES.includes(name) ||
    attributes[name] === null ||
    (isExtension(name) && check !== 'verified');
  const uncovered = {
    attributes: Object.keys(attributes).filter((name) => !isCovered(name)),
    envelope: ['id', 'time'].filter(
      (name) => (signature.envelope[name] ?? null) !== (attributes[name] ?? null),
    ),
  };
  return uncovered.attributes.length + uncovered.envelope.length > 0 ? uncovered : undefined;
}
