import { isObject, type JsonObject, objectOf, parseJson, textOf, timeOf } from './json.ts';

export const SIGNED_ENVELOPE = 'dev.cellos.events.signed_envelope.v1';
export const AUDIT_ROW = 'axiom.audit.v1';
export const CELL_PREFIX = 'dev.cellos.events.cell.';
const LEGACY_PREFIX = 'io.cellos.';

interface Signature {
  algorithm: string | undefined;
  signer: string | undefined;
  /** The attributes of the envelope, which are not signed. */
  envelope: JsonObject;
}

/** The path to the event within the message: bare, in a signed envelope, in an audit row, or in both. */
export type EventPath = '' | 'data.event.' | 'body.' | 'body.data.event.';

/** A CloudEvent, unwrapped from any signed envelope or audit row. */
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
  /** What the envelope claims. Only `checkSignatures` says whether the signature is valid. */
  signature: Signature | undefined;
  path: EventPath;
  /** `data` was decoded from a string, so its values have no columns in the log. */
  isEncoded: boolean;
}

/** Whether this is a row of CellOS 0.6's audit chain. A row's `seq` counts that chain from 0, not the stream. */
export function isAuditRow(value: unknown): value is JsonObject & { body: JsonObject } {
  return isObject(value) && value.schema === AUDIT_ROW && isObject(value.body);
}

function textOfBase64(base64: string): string {
  try {
    return new TextDecoder().decode(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  } catch {
    return '';
  }
}

/** A JSON object that came as `data_base64`, or as a string in `data`. */
function decodedData({ data, data_base64: base64 }: JsonObject): JsonObject | undefined {
  const text = data == null && typeof base64 === 'string' ? textOfBase64(base64) : data;
  const value = typeof text === 'string' ? parseJson(text) : undefined;
  return isObject(value) ? value : undefined;
}

export function readEvent(value: unknown): CellosEvent {
  const row = isAuditRow(value) ? value : undefined;
  let attributes = row?.body ?? objectOf(value);
  let path: EventPath = row ? 'body.' : '';
  let decoded = decodedData(attributes);
  let data = decoded ?? objectOf(attributes.data);
  let signature: Signature | undefined;
  if (attributes.type === SIGNED_ENVELOPE) {
    signature = { algorithm: textOf(data.algorithm), signer: textOf(data.signerKid), envelope: attributes };
    if (isObject(data.event)) {
      attributes = data.event;
      path = row ? 'body.data.event.' : 'data.event.';
      const inner = decodedData(attributes);
      data = inner ?? objectOf(attributes.data);
      decoded ??= inner;
    }
  }
  const type = textOf(attributes.type) ?? '';
  return {
    type,
    kind: kindOf(type),
    source: textOf(attributes.source),
    time: timeOf(attributes.time) ?? timeOf(row?.at),
    cellId: textOf(data.cellId),
    runId: textOf(data.runId),
    data,
    attributes,
    signature,
    path,
    isEncoded: decoded !== undefined,
  };
}

function kindOf(type: string): string {
  if (type.startsWith(CELL_PREFIX)) return type.slice(CELL_PREFIX.length);
  return type.startsWith(`${LEGACY_PREFIX}formation.`) ? type.slice(LEGACY_PREFIX.length) : '';
}

export interface Numbered {
  seq: number;
  event: CellosEvent;
}

/** `lifecycle.started` for `dev.cellos.events.cell.lifecycle.v1.started`. */
export function shortType({ kind, type }: CellosEvent): string {
  return kind.replace(/^observability\.v\d+\./, '').replace(/\.v\d+\./, '.') || type || 'no type';
}
