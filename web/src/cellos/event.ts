import { isObject, type JsonObject, objectOf, textOf, timeOf } from './json.ts';

export const SIGNED_ENVELOPE = 'dev.cellos.events.signed_envelope.v1';
const CELL_PREFIX = 'dev.cellos.events.cell.';
const LEGACY_PREFIX = 'io.cellos.';

export interface Signature {
  algorithm: string | undefined;
  signer: string | undefined;
}

/** A CloudEvent, taken out of its signed envelope if it came in one. */
export interface CellosEvent {
  type: string;
  /** The type without CellOS's prefix, such as `lifecycle.v1.started`. Empty for a foreign type. */
  kind: string;
  source: string | undefined;
  time: number | undefined;
  cellId: string | undefined;
  runId: string | undefined;
  data: JsonObject;
  attributes: JsonObject;
  /** Present on a signed event. The console holds no keys, so it never checks one. */
  signature: Signature | undefined;
}

export function readEvent(value: unknown): CellosEvent {
  let attributes = objectOf(value);
  let signature: Signature | undefined;
  if (attributes.type === SIGNED_ENVELOPE) {
    const envelope = objectOf(attributes.data);
    signature = { algorithm: textOf(envelope.algorithm), signer: textOf(envelope.signerKid) };
    if (isObject(envelope.event)) attributes = envelope.event;
  }
  const type = textOf(attributes.type) ?? '';
  const data = objectOf(attributes.data);
  return {
    type,
    kind: kindOf(type),
    source: textOf(attributes.source),
    time: timeOf(attributes.time),
    cellId: textOf(data.cellId),
    runId: textOf(data.runId),
    data,
    attributes,
    signature,
  };
}

function kindOf(type: string): string {
  if (type.startsWith(CELL_PREFIX)) return type.slice(CELL_PREFIX.length);
  return type.startsWith(`${LEGACY_PREFIX}formation.`) ? type.slice(LEGACY_PREFIX.length) : '';
}

/** An event with its place in the stream. */
export interface Numbered {
  seq: number;
  event: CellosEvent;
}

/** `lifecycle.started` for `dev.cellos.events.cell.lifecycle.v1.started`. */
export function shortType({ kind, type }: CellosEvent): string {
  return kind.replace(/^observability\.v\d+\./, '').replace(/\.v\d+\./, '.') || type || 'no type';
}
