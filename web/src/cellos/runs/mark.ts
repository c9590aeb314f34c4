import { fingerprintOf, mixText, shortHash } from '../../lib/hash.ts';
import { intern } from '../../lib/memo.ts';
import { clip, clipMiddle } from '../../lib/words.ts';
import type { Actor } from '../authority/actor.ts';
import type { CellosEvent } from '../event.ts';
import { isObject, type JsonObject, numberOf, objectOf, REDACTED, textOf } from '../json.ts';
import type { Verdict } from '../signatures/checks.ts';
import type { RunRecord } from './record.ts';
import { isSameStated, type Stated, statedBy } from './stated.ts';
import { Step, stepOf } from './steps.ts';

export type Outcome = 'succeeded' | 'failed';

/** The ids, actor and signer that an event carries. Most events of a run share one such object. */
export interface Origin {
  runId: string | undefined;
  specId: string | undefined;
  actor: Actor;
  stated: Stated;
  /** A fingerprint of the spec's `correlation`, which helps to tell apart runs with the same id. */
  correlation: number | undefined;
  /** A fingerprint of CellOS 0.6's `cexsessionid`, which is unique to a run. */
  session: number | undefined;
  /** The signing key's id. Empty if the signature names no key, and undefined if the event is unsigned. */
  signer: string | undefined;
}

/** What a step reports. `specDigest` and `startId` are only ever compared, so they are kept as fingerprints. */
export interface Facts {
  exitCode?: number;
  durationMs?: number;
  ttlSeconds?: number;
  reason?: string;
  outcome?: Outcome;
  isForced?: boolean;
  specHash?: string;
  /** The parsed spec's digest. `Step.scoped` reports it as the run begins, and `Step.measured` as the run ends. */
  specDigest?: number;
  /** The CloudEvents id of the run's `started` event, which some later events name as their parent. */
  startId?: number;
  secret?: string;
  provider?: string;
  delivery?: string;
}

/** The few fields of an event that are needed to find and judge its run. */
export interface RunMark {
  seq: number;
  time: number | undefined;
  step: Step;
  origin: Origin;
  facts: Facts;
  /** The verdict on the event's signature, once it has been checked with the operator's keys. */
  verdict: Verdict | undefined;
  /** The run to which `RunFinder` assigned the mark. */
  run: RunRecord | undefined;
}

const LONGEST_TEXT = 300;
const LONGEST_REASON = 4000;
const NO_FACTS: Facts = Object.freeze({});

export function outcomeOf(value: unknown): Outcome | undefined {
  return value === 'succeeded' ? 'succeeded' : value === 'failed' ? 'failed' : undefined;
}

function short(value: unknown): string | undefined {
  const text = textOf(value);
  return text && intern(clip(text, LONGEST_TEXT));
}

function reasonOf(value: unknown): string | undefined {
  const text = textOf(value);
  return text && intern(clipMiddle(text, LONGEST_REASON));
}

function correlationOf(correlation: unknown): number | undefined {
  if (!isObject(correlation)) return undefined;
  // `correlationId` is left out: a broker may add one halfway through a run.
  let hash = mixText(mixText(1, textOf(correlation.tenantId)), textOf(correlation.externalRunId));
  hash = mixText(hash, textOf(correlation.externalJobId));
  // A sum, because the supervisor writes labels in no fixed order.
  for (const label of Object.values(objectOf(correlation.labels))) hash += mixText(1, textOf(label));
  return shortHash(hash);
}

function originOf(event: CellosEvent, actor: Actor): Origin {
  const { data, attributes, runId, signature } = event;
  return {
    runId,
    specId: textOf(data.specId),
    actor,
    stated: statedBy(event),
    correlation: correlationOf(data.correlation),
    session: fingerprintOf(textOf(attributes.cexsessionid)),
    signer: signature && (signature.signer ?? ''),
  };
}

export function isSameOrigin(a: Origin, b: Origin): boolean {
  return (
    a.runId === b.runId &&
    a.specId === b.specId &&
    a.actor === b.actor &&
    a.correlation === b.correlation &&
    a.session === b.session &&
    a.signer === b.signer &&
    isSameStated(a.stated, b.stated)
  );
}

function parentOf({ provenance }: JsonObject): number | undefined {
  const { parent, parentType } = objectOf(provenance);
  return (textOf(parentType)?.endsWith('.started') ?? true) ? fingerprintOf(textOf(parent)) : undefined;
}

function secretFacts(data: JsonObject): Facts {
  const identity = objectOf(data.identity);
  const name = identity.secretRef ?? data.secretRef;
  return {
    secret: name === REDACTED ? REDACTED : (short(name) ?? 'an unnamed secret'),
    provider: short(identity.provider),
    ttlSeconds: numberOf(identity.ttlSeconds),
    reason: reasonOf(data.reason),
    startId: parentOf(data),
  };
}

function factsOf(step: Step, { data, attributes }: CellosEvent): Facts {
  switch (step) {
    case Step.scoped:
      return { specDigest: fingerprintOf(textOf(data.currentDigest)) };
    case Step.measured:
      return { specDigest: fingerprintOf(textOf(data.specHash)) };
    case Step.started:
      return {
        ttlSeconds: numberOf(data.ttlSeconds),
        specHash: short(data.specHash),
        startId: fingerprintOf(textOf(attributes.id)),
      };
    case Step.enforced:
      return { exitCode: numberOf(data.commandExitCode), reason: reasonOf(data.spawnError) };
    case Step.command:
      return {
        exitCode: numberOf(data.exitCode),
        durationMs: numberOf(data.durationMs),
        reason: data.spawnError === REDACTED ? 'command spawn' : reasonOf(data.spawnError),
      };
    case Step.failed:
    case Step.exported:
    case Step.exportFailed:
      return { reason: reasonOf(data.reason), startId: parentOf(data) };
    case Step.granted:
    case Step.grantFailed:
    case Step.revoked:
    case Step.revokeFailed:
      return secretFacts(data);
    case Step.summary:
      return { exitCode: numberOf(data.commandExitCode), delivery: short(data.secretDeliveryMode) };
    case Step.destroyed:
      return {
        outcome: outcomeOf(data.outcome),
        reason: reasonOf(data.reason),
        isForced: data.terminalState === 'forced',
        startId: fingerprintOf(textOf(attributes.cexparenttrace)),
      };
    default:
      return NO_FACTS;
  }
}

export function markOf(seq: number, event: CellosEvent, actor: Actor): RunMark | undefined {
  const step = event.cellId === undefined ? undefined : stepOf(event);
  if (step === undefined) return undefined;
  const origin = originOf(event, actor);
  return {
    // If a single `seq` is stored as a float, V8 boxes that field in every mark and run, which costs memory.
    seq: Math.trunc(seq),
    time: event.time,
    step,
    origin,
    facts: factsOf(step, event),
    verdict: undefined,
    run: undefined,
  };
}
