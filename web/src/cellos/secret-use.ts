import { secretNameOf } from './catalogue/authority.ts';
import type { CellosEvent } from './event.ts';
import { numberOf, objectOf, textOf } from './json.ts';
import type { Run } from './run.ts';
import type { OfRun, RunGroup } from './run-index.ts';
import { clip } from './words.ts';

/** Trouble first. `unknown` is a grant whose revocation may lie in events that were missed. */
export const SECRET_STATES = ['unrevoked', 'failed', 'unknown', 'granted', 'revoked'] as const;
export type SecretState = (typeof SECRET_STATES)[number];

export interface Moment {
  seq: number;
  time: number | undefined;
}

interface Grant {
  step: 'granted' | 'revoked' | 'failed';
  name: string;
  time: number | undefined;
  provider?: string;
  ttlSeconds?: number;
  reason?: string;
  wasRevoking?: boolean;
}

export type SecretNote = OfRun & (Grant | { step: 'summary'; delivery: string | undefined });

/** One secret in one run. */
export interface SecretUse {
  key: string;
  /** Its first held event. */
  seq: number;
  cell: string;
  runId: string | undefined;
  name: string;
  state: SecretState;
  /** Known only from the compliance summary, which comes as the run ends. */
  delivery: string | undefined;
  provider?: string;
  ttlSeconds?: number;
  granted?: Moment;
  failed?: Moment & Pick<Grant, 'reason' | 'wasRevoking'>;
  revoked?: Moment;
  destroyed?: Moment;
}

// As in a run's marks, so that the names compare equal.
const TEXT_LIMIT = 300;

function short(value: unknown): string | undefined {
  const text = textOf(value);
  return text && clip(text, TEXT_LIMIT);
}

export function secretNoteOf(seq: number, { kind, data, runId, time }: CellosEvent): SecretNote | undefined {
  const identity = objectOf(data.identity);
  const about = {
    seq,
    runId,
    time,
    name: clip(secretNameOf(data), TEXT_LIMIT),
    provider: short(identity.provider),
    ttlSeconds: numberOf(identity.ttlSeconds),
  };
  const reason = short(data.reason);
  switch (kind) {
    case 'identity.v1.materialized':
      return { ...about, step: 'granted' };
    case 'identity.v1.revoked':
      return { ...about, step: 'revoked' };
    case 'identity.v1.failed':
      return { ...about, step: 'failed', reason, wasRevoking: data.operation === 'revoke' };
    case 'lifecycle.v1.destroyed': {
      // A plain `secretRefs` entry is named nowhere else, and only when it fails.
      const name = /^secret (.+?) unresolvable/.exec(reason ?? '')?.[1];
      return name === undefined ? undefined : { ...about, step: 'failed', name, reason };
    }
    default:
      return undefined;
  }
}

/** Whether events were missed after one `seq`, and not past another. */
export type HasGap = (after: number, upTo?: number) => boolean;

function stateOf(use: SecretUse, run: Run | undefined, hasGap: HasGap): SecretState {
  const isLive = run?.liveSecrets?.includes(use.name);
  if (isLive && run?.destroyed) return hasGap(run.first.seq, run.destroyed.seq) ? 'unknown' : 'unrevoked';
  if (use.revoked && !isLive) return 'revoked';
  if (use.failed) return 'failed';
  return hasGap(use.seq) ? 'unknown' : 'granted';
}

export function usesOf(cell: string, { run, notes }: RunGroup<SecretNote>, hasGap: HasGap): SecretUse[] {
  const uses = new Map<string, SecretUse>();
  const delivery = notes.findLast((note) => note.step === 'summary')?.delivery;
  const { runId, seq: firstSeq } = notes[0];
  const destroyed = run?.destroyed && { seq: run.destroyed.seq, time: run.destroyed.time };
  const entryOf = (name: string, seq: number): SecretUse => {
    const use = uses.get(name) ?? {
      key: `${seq} ${name}`,
      seq,
      cell,
      runId,
      name,
      state: 'granted',
      delivery,
      destroyed,
    };
    uses.set(name, use);
    return use;
  };
  for (const note of notes) {
    if (note.step === 'summary') continue;
    const { seq, time, reason, wasRevoking } = note;
    const use = entryOf(note.name, seq);
    use.provider ??= note.provider;
    use.ttlSeconds ??= note.ttlSeconds;
    if (note.step === 'failed') use.failed = { seq, time, reason, wasRevoking };
    else use[note.step] = { seq, time };
  }
  // The run remembers a grant after its event has left the window.
  for (const name of run?.liveSecrets ?? []) entryOf(name, firstSeq);
  for (const use of uses.values()) use.state = stateOf(use, run, hasGap);
  return [...uses.values()];
}
