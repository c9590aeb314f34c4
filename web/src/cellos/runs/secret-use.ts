import { isOpen } from '../cell.ts';
import type { RunMark } from './mark.ts';
import type { RunRecord } from './record.ts';
import type { HasGap, Run } from './run.ts';
import { Step, stepsOf } from './steps.ts';

/**
 * Trouble first. `unknown` is a grant whose revocation may lie in events that were missed or lost. `released` is
 * a revocation of a secret with no lease, which the supervisor reports without telling the provider anything.
 */
export const SECRET_STATES = ['unrevoked', 'failed', 'unknown', 'granted', 'released', 'revoked'] as const;
export type SecretState = (typeof SECRET_STATES)[number];

export interface Moment {
  seq: number;
  time: number | undefined;
}

/** One secret in one run. */
export interface SecretUse {
  key: string;
  /** Its first loaded event. */
  seq: number;
  cell: string;
  /** The first event of its run. */
  runSeq: number;
  name: string;
  state: SecretState;
  /** Known only from the compliance summary, which comes as the run ends. */
  delivery: string | undefined;
  provider?: string;
  ttlSeconds?: number;
  granted?: Moment;
  failed?: Moment & { reason: string | undefined; wasRevoking: boolean };
  revoked?: Moment;
  destroyed?: Moment;
}

const OF_SECRETS = stepsOf(Step.granted, Step.grantFailed, Step.revoked, Step.revokeFailed);
// A plain `secretRefs` entry is named nowhere but in the reason of a run that could not get it.
const UNRESOLVABLE = /^secret (.+?) unresolvable/;
const NOT_LEASED = /^runtime leased broker prepare: (?:.*secret not found: (\S+))?/;
const WITHOUT_LEASE = new Set<string | undefined>(['env', 'runtimeBroker']);
const NOT_REVOKED = /^secret revoke:/;
/** The broker leases and revokes all of a cell's secrets at once, and its error names none. */
const ALL_OF_THE_CELL = 'all of its secrets';

const momentOf = ({ seq, time }: RunMark): Moment => ({ seq, time });

export function hasSecrets({ steps, destroyed }: RunRecord): boolean {
  return (steps & OF_SECRETS) !== 0 || /^(secret|runtime leased broker) /.test(destroyed?.facts.reason ?? '');
}

function stateOf(
  { granted, revoked, failed, destroyed, delivery }: SecretUse,
  run: Run,
  hasGap: HasGap,
): SecretState {
  if (revoked) return WITHOUT_LEASE.has(delivery) ? 'released' : 'revoked';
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
      destroyed: destroyed && momentOf(destroyed),
    };
    uses.set(name, use);
    return use;
  };
  for (const mark of record.marks) {
    const { secret, provider, ttlSeconds, reason } = mark.facts;
    if (secret === undefined) continue;
    const use = secretUseOf(secret, mark);
    use.provider ??= provider;
    use.ttlSeconds ??= ttlSeconds;
    if (mark.step === Step.granted) use.granted = momentOf(mark);
    else if (mark.step === Step.revoked) use.revoked = momentOf(mark);
    else use.failed = { ...momentOf(mark), reason, wasRevoking: mark.step === Step.revokeFailed };
  }
  const reason = destroyed?.facts.reason ?? '';
  const wasRevoking = NOT_REVOKED.test(reason) && !record.has(Step.revokeFailed);
  const [ofLease, notFound = ALL_OF_THE_CELL] = NOT_LEASED.exec(reason) ?? [];
  const name = wasRevoking ? ALL_OF_THE_CELL : ofLease ? notFound : UNRESOLVABLE.exec(reason)?.[1];
  if (destroyed && name !== undefined)
    secretUseOf(name, destroyed).failed ??= { ...momentOf(destroyed), reason, wasRevoking };
  for (const use of uses.values()) use.state = stateOf(use, run, hasGap);
  return [...uses.values()];
}
