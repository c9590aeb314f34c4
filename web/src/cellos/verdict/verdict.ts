import { isVerified, type Run } from '../runs/run.ts';
import type { SecretUse } from '../runs/secret-use.ts';
import type { RunStory } from '../runs/story.ts';
import { mayBeForged } from '../runs/trust.ts';
import { authorityRemarks } from './authority.ts';
import {
  exportRemarks,
  isolationRemarks,
  ownerRemarks,
  policyRemarks,
  reachRemarks,
  secretRemarks,
} from './conduct.ts';
import { recordRemarks } from './record.ts';
import { type CheckedEvent, idle, type Remark } from './remark.ts';
import { signingRemarks } from './signing.ts';

export interface VerdictLine {
  topic: 'Record' | 'Signature' | 'Isolation' | 'Secrets' | 'Network' | 'Exports' | 'Policy' | 'For whom';
  remarks: Remark[];
}

export interface RunFile {
  run: Run;
  events: readonly CheckedEvent[];
  story: RunStory;
  secrets: readonly SecretUse[];
  /** How many events of the stream were missed while it ran. */
  missed: number;
  /** How many of its events were left out of `events`, to keep a busy run quick. */
  unread: number;
  /** The operator has said that every run must be signed. */
  isRequired: boolean;
}

export const neverStarted = ({ cause }: Run): boolean => cause === 'secret' || cause === 'setup';

export const NO_CHAIN = 'CellOS does not chain its events, so no signature proves that none was removed.';

/** What a run's record shows, in a few plain lines. */
export function verdictOn({
  run,
  events,
  story,
  secrets,
  missed,
  unread,
  isRequired,
}: RunFile): VerdictLine[] {
  const unneeded = neverStarted(run) && !story.sawStart && [idle('Not needed: its command never started.')];
  const lines: VerdictLine[] = [
    { topic: 'Record', remarks: recordRemarks(run, events, missed, unread) },
    { topic: 'Signature', remarks: signingRemarks(run, events, isRequired) },
    { topic: 'Isolation', remarks: unneeded || isolationRemarks(story) },
    { topic: 'Secrets', remarks: secretRemarks(secrets, events) },
    { topic: 'Network', remarks: unneeded || reachRemarks(events, story) },
    { topic: 'Exports', remarks: exportRemarks(events) },
    { topic: 'Policy', remarks: policyRemarks(events) },
    { topic: 'For whom', remarks: [...ownerRemarks(run, events), ...authorityRemarks(events)] },
  ];
  // Nothing is `good` in a run that may be forged. Topics other than these two also need every event to be verified.
  const mayBeGood = (topic: VerdictLine['topic']): boolean =>
    topic === 'Record' || topic === 'Signature' ? !mayBeForged(run) : isVerified(run);
  return lines.flatMap(({ topic, remarks }) => {
    const weighed = remarks.map(
      (one): Remark => (one.tone === 'good' && !mayBeGood(topic) ? { ...one, tone: 'quiet' } : one),
    );
    return weighed.length > 0 ? { topic, remarks: weighed } : [];
  });
}
