import { hash, randomUUID } from 'node:crypto';
import type { JsonObject } from './json.ts';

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

/** The supervisor writes its offset as `+00:00`, the server as `Z`. */
export function supervisorTime(at: number): string {
  return new Date(at).toISOString().replace('Z', '+00:00');
}
