import type { Numbered } from '../event.ts';
import { maskedClip } from '../masking.ts';
import type { Check } from '../signatures/checks.ts';

export interface CheckedEvent extends Numbered {
  check: Check;
}

/** One statement in the summary of a run's record. Only what the record proves is `good`. */
export interface Remark {
  tone: 'good' | 'quiet' | 'warn' | 'bad';
  text: string;
  /** The event that supports the statement. */
  seq?: number;
  /** The remark only says that there is nothing to report. The page folds away a topic that has only such remarks. */
  isIdle?: true;
}

const LONGEST_REMARK = 600;

export function remark(tone: Remark['tone'], text: string, seq?: number): Remark {
  return { tone, text: maskedClip(text, LONGEST_REMARK), seq };
}

export const idle = (text: string, seq?: number): Remark => ({ ...remark('quiet', text, seq), isIdle: true });

export function ofKind<Event extends Numbered>(events: readonly Event[], kind: string): Event | undefined {
  return events.find(({ event }) => event.kind === kind);
}

export const distinct = <Value>(values: readonly (Value | undefined)[]): Value[] =>
  [...new Set(values)].filter((value) => value !== undefined);
