import { hash, randomUUID } from 'node:crypto';
import { type JsonObject, sortedJson } from './json.ts';

export interface CloudEvent extends JsonObject {
  specversion: '1.0';
  id: string;
  source: string;
  type: string;
  time: string;
  data: JsonObject;
}

/** Makes UUIDs. The fleet passes a seeded one. */
export type NewId = () => string;

/** `kind` is the type after its common prefix, such as `lifecycle.v1.started`; `at` is in epoch milliseconds. */
export function cloudEvent(
  kind: string,
  data: JsonObject,
  at: number = Date.now(),
  newId: NewId = randomUUID,
): CloudEvent {
  return {
    specversion: '1.0',
    id: newId(),
    source: 'cellos-supervisor',
    type: `dev.cellos.events.cell.${kind}`,
    datacontenttype: 'application/json',
    data,
    time: supervisorTime(at),
    traceparent: null,
  };
}

export const sha256 = (text: string): string => hash('sha256', text);

/**
 * The supervisor writes nanoseconds, unless they are all 0, and `+00:00` where the server writes `Z`.
 * `laterMs` is given apart, because one number cannot hold an epoch time to the nanosecond.
 */
export function supervisorTime(at: number, laterMs = 0): string {
  const nanos = Math.floor((laterMs % 1) * 1e6);
  const digits = nanos === 0 ? '' : String(nanos).padStart(6, '0');
  return new Date(at + Math.floor(laterMs)).toISOString().replace('Z', `${digits}+00:00`);
}

/** The event's text as the server relays it, with the one float that JavaScript would write as `1`. */
export function wireText(event: CloudEvent): string {
  return sortedJson(event).replace('"authorityEfficiency":1,', '"authorityEfficiency":1.0,');
}
