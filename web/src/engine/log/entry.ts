import { type CellosEvent, readEvent } from '../../cellos/event.ts';
import { formationIdOf, type PhaseMark, phaseMarkOf } from '../../cellos/formation.ts';
import { type Reading, readingOf } from '../../cellos/reading.ts';
import { markOf, type RunMark } from '../../cellos/runs/mark.ts';
import type { Envelope } from './envelope.ts';
import { identityOf } from './identity.ts';

/** What one event adds to the state. */
export interface Effect {
  seq: number;
  identity: number | undefined;
  cellId: string | undefined;
  mark: RunMark | undefined;
  formation: { id: string; mark: PhaseMark } | undefined;
}

/** Everything that is derived from one event alone. */
export interface ParsedEvent extends Effect {
  event: CellosEvent;
  reading: Reading;
}

export function entryOf({ seq, value }: Pick<Envelope, 'seq' | 'value'>): ParsedEvent {
  const event = readEvent(value);
  const reading = readingOf(event);
  const phase = reading.type?.phase;
  const id = phase && formationIdOf(event);
  return {
    seq,
    identity: identityOf(event),
    cellId: event.cellId,
    mark: markOf(seq, event, reading.actor),
    formation: phase && id ? { id, mark: phaseMarkOf(seq, phase, event) } : undefined,
    event,
    reading,
  };
}

/** Drops the parsed event, so that it can be garbage-collected. */
export function effectOf({ seq, identity, cellId, mark, formation }: ParsedEvent): Effect {
  return { seq, identity, cellId, mark, formation };
}
