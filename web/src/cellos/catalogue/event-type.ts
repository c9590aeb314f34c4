import type { Cause } from '../causes.ts';
import type { FormationPhase } from '../formation.ts';
import type { JsonObject } from '../json.ts';

export interface EventType {
  /** The event's sentence without its subject: "exited 2 after 4.1 s". */
  says(data: JsonObject): string;
  trouble?(data: JsonObject): Cause | undefined;
  phase?: FormationPhase;
}

/** By the type's name without CellOS's prefix. */
export type EventTypes = Readonly<Record<string, EventType>>;
