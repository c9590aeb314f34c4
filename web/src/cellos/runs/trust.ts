import { type Verdicts, verdictBit } from '../signatures/checks.ts';
import type { RunMark } from './mark.ts';
import { RunRecord } from './record.ts';
import { FAILURE_STEPS } from './steps.ts';

/** How a run's envelopes claim to be signed, before any check. A supervisor signs all of a run with one key. */
export type Signing = 'unsigned' | 'signed' | 'mixed' | 'rekeyed';

const UNSIGNED = verdictBit('none');
const VERIFIED = verdictBit('verified');
const MISMATCH = verdictBit('mismatch');

export function signingOf({ signer, verdicts, isRekeyed, isStray }: RunRecord): Signing {
  if (signer === undefined) return isStray ? 'mixed' : 'unsigned';
  if (verdicts & UNSIGNED) return 'mixed';
  return isRekeyed ? 'rekeyed' : 'signed';
}

export function isUnproven({ verdict }: RunMark): boolean {
  return verdict !== undefined && verdict !== 'verified' && verdict !== 'none';
}

/** Whether a run has a signature mismatch, a change of key, or unsigned events among or just after signed ones. */
export function mayBeForged({ verdicts, signing }: { verdicts: Verdicts; signing: Signing }): boolean {
  return (verdicts & MISMATCH) !== 0 || signing === 'mixed' || signing === 'rekeyed';
}

/** As `mayBeForged`, but also true if the `destroyed` event could not be verified. See `believedPartOf`. */
export function hasSuspects(record: RunRecord): boolean {
  const { verdicts, destroyed } = record;
  if (destroyed && isUnproven(destroyed)) return true;
  return mayBeForged({ verdicts, signing: signingOf(record) });
}

/** The run without its suspect events. Undefined if none is left. */
export function believedPartOf(record: RunRecord): RunRecord | undefined {
  const { signer } = (record.started ?? record.first).origin;
  const hasFailed = Boolean(record.exit?.facts.exitCode) || (record.steps & FAILURE_STEPS) !== 0;
  const isSuspect = (mark: RunMark): boolean => {
    if (mark.verdict === 'mismatch' || (record.isStray && mark.origin.signer === undefined)) return true;
    if (signer !== undefined && mark.origin.signer !== signer) return true;
    // Redaction breaks honest signatures too, so an unverifiable event is suspect only if it calls a failure a success.
    return (
      (record.verdicts & VERIFIED) !== 0 &&
      isUnproven(mark) &&
      hasFailed &&
      mark.facts.outcome === 'succeeded'
    );
  };
  const [first, ...rest] = record.marks.filter((mark) => !isSuspect(mark));
  if (!first) return undefined;
  const part = new RunRecord(first);
  for (const mark of rest) part.add(mark);
  part.overtakenAt = record.overtakenAt;
  part.outrunAt = record.outrunAt;
  part.isLikelyToExport = record.isLikelyToExport;
  return part;
}
