import { type Actor, actorOf } from './authority/actor.ts';
import { authContextOf } from './authority/claims.ts';
import { violationsOf } from './authority/violations.ts';
import { troubleOf, typeOf } from './catalogue/catalogue.ts';
import type { EventType } from './catalogue/event-type.ts';
import type { Cause } from './causes.ts';
import type { CellosEvent } from './event.ts';
import { formationIdOf, formationNameOf } from './formation.ts';
import { textOf } from './json.ts';
import { maskedClip } from './masking.ts';

export const NO_CAUSES: readonly Cause[] = Object.freeze([]);

/** What one event means, taken alone. */
export interface Reading {
  type: EventType | undefined;
  actor: Actor;
  causes: readonly Cause[];
}

export function readingOf(event: CellosEvent): Reading {
  const type = typeOf(event);
  const context = authContextOf(event);
  const actor = actorOf(event, context);
  const trouble = troubleOf(event, type);
  let causes = trouble ? [trouble] : NO_CAUSES;
  if (actor.widenings.length > 0) causes = [...causes, 'scope'];
  if (actor.malformed) causes = [...causes, 'principal'];
  if (context && violationsOf(event, context).length > 0) causes = [...causes, 'claims'];
  return { type, actor, causes };
}

export interface Subject {
  /** A refused spec never became a cell, and has no page. */
  kind: 'cell' | 'formation' | 'spec';
  id: string;
  name: string;
}

export function subjectOf(event: CellosEvent): Subject | undefined {
  const formationId = typeOf(event)?.phase && formationIdOf(event);
  if (formationId) return { kind: 'formation', id: formationId, name: formationNameOf(event) ?? formationId };
  if (event.cellId) return { kind: 'cell', id: event.cellId, name: event.cellId };
  const specId = textOf(event.data.specId);
  return specId === undefined ? undefined : { kind: 'spec', id: specId, name: specId };
}

/** The event's sentence without its subject. */
export function predicateOf(event: CellosEvent): string {
  const said = typeOf(event)?.says(event.data) ?? `sent ${event.type || 'an event with no type'}`;
  return maskedClip(said, 400);
}
