import { isOpen } from '../cell.ts';
import { REDACTED } from '../json.ts';
import { secretFailureOf, TOKEN_DEAD } from '../secret-failure.ts';
import { tellingPartOf } from '../telling-part.ts';
import type { RunMark } from './mark.ts';
import type { RunRecord } from './record.ts';
import type { HasGap, Run } from './run.ts';
import { Step, stepsOf } from './steps.ts';

/**
 * A secret's states in a run, worst first. `unknown`: its revocation may be among events that were missed or lost.
 * `released`: a revocation was reported, but the secret has no lease, so the provider was told nothing.
 * `dead`: Vault no longer knew the lease's token when it was to be revoked.
 */
export const SECRET_STATES = [
  'unrevoked',
  'failed',
  'unknown',
  'granted',
  'released',
  'dead',
  'revoked',
] as const;
export type SecretState = (typeof SECRET_STATES)[number];

export interface EventStamp {
  seq: number;
  time: number | undefined;
}

export interface SecretUse {
  key: string;
  /** The `seq` of the first loaded event about this secret in the run. */
  seq: number;
  cell: string;
  /** The `seq` of the run's first event. */
  runSeq: number;
  name: string;
  state: SecretState;
  /** How the secret reached the cell, such as `env`. Only the compliance summary, at the run's end, reports this. */
  delivery: string | undefined;
  provider?: string;
  ttlSeconds?: number;
  granted?: EventStamp;
  /** A failed grant or revocation. `reason` is the event's own text, and `words` is the cause as the page words it. */
  failed?: EventStamp & { reason: string | undefined; words: string | undefined; wasRevoking: boolean };
  revoked?: EventStamp;
  destroyed?: EventStamp;
}

const OF_SECRETS = stepsOf(Step.granted, Step.grantFailed, Step.revoked, Step.revokeFailed);
const WITHOUT_LEASE = new Set<string | undefined>(['env', 'runtimeBroker']);
const NOT_REVOKED = /^secret revoke:/;
/** Stands in for the name when an error names no secret. The broker leases and revokes a cell's secrets together. */
const ALL_OF_THE_CELL = 'all of its secrets';

const stampOf = ({ seq, time }: RunMark): EventStamp => ({ seq, time });

export function hasSecrets({ steps, destroyed }: RunRecord): boolean {
  return (steps & OF_SECRETS) !== 0 || secretFailureOf(destroyed?.facts.reason) !== undefined;
}

/** Vault no longer knew the run's token when it was to be revoked, so nothing is left to revoke. */
export const hasDeadLease = ({ marks }: RunRecord): boolean =>
  marks.some(({ facts }) => secretFailureOf(facts.reason)?.cause === TOKEN_DEAD);

function failureAt(mark: RunMark, wasRevoking: boolean): SecretUse['failed'] {
  const { reason } = mark.facts;
  return { ...stampOf(mark), reason, words: reason && tellingPartOf(reason), wasRevoking };
}

/**
 * The name of the secret that a mark is about. A failed lease is reported under the spec's identity, so if the error
 * blames a single secret, this returns that secret's name, or `ALL_OF_THE_CELL` if the error gives no name.
 */
function blamedBy({ step, facts }: RunMark): string | undefined {
  const failure = step === Step.grantFailed ? secretFailureOf(facts.reason) : undefined;
  return failure?.isOfOneSecret ? (failure.secret ?? ALL_OF_THE_CELL) : facts.secret;
}

function stateOf(
  { granted, revoked, failed, destroyed, delivery }: SecretUse,
  run: Run,
  hasGap: HasGap,
  isLeaseDead: boolean,
): SecretState {
  if (revoked) return WITHOUT_LEASE.has(delivery) ? 'released' : 'revoked';
  if (isLeaseDead) return 'dead';
  if (granted && destroyed) return hasGap(run.firstSeq, destroyed.seq) ? 'unknown' : 'unrevoked';
  if (failed) return 'failed';
  return isOpen(run) ? 'granted' : 'unknown';
}

export function usesOf(run: Run, record: RunRecord, hasGap: HasGap): SecretUse[] {
  const uses = new Map<string, SecretUse>();
  const { destroyed } = record;
  const secretUseOf = (name: string, { seq }: RunMark): SecretUse => {
    const use = uses.get(name) ?? {
      key: `${seq} ${name}`,
      seq,
      cell: run.id,
      runSeq: run.firstSeq,
      name,
      state: 'granted',
      delivery: record.find(Step.summary)?.facts.delivery,
      destroyed: destroyed && stampOf(destroyed),
    };
    uses.set(name, use);
    return use;
  };
  for (const mark of record.marks) {
    const { secret, provider, ttlSeconds } = mark.facts;
    if (secret === undefined) continue;
    const use = secretUseOf(secret === REDACTED ? secret : (blamedBy(mark) ?? secret), mark);
    if (use.name === secret) {
      use.provider ??= provider;
      use.ttlSeconds ??= ttlSeconds;
    }
    if (mark.step === Step.granted) use.granted = stampOf(mark);
    else if (mark.step === Step.revoked) use.revoked = stampOf(mark);
    else use.failed = failureAt(mark, mark.step === Step.revokeFailed);
  }
  // A plain `secretRefs` entry is named nowhere but in the reason of a run that could not get it.
  const failure = secretFailureOf(destroyed?.facts.reason);
  const wasRevoking = NOT_REVOKED.test(destroyed?.facts.reason ?? '');
  if (destroyed && failure && !record.has(wasRevoking ? Step.revokeFailed : Step.grantFailed))
    secretUseOf(failure.secret ?? ALL_OF_THE_CELL, destroyed).failed ??= failureAt(destroyed, wasRevoking);
  for (const use of uses.values()) use.state = stateOf(use, run, hasGap, hasDeadLease(record));
  return [...uses.values()];
}
