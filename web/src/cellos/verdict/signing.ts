import { count, listOf, plural } from '../../lib/words.ts';
import { isVerified, type Run } from '../runs/run.ts';
import { CHECK_WORDS } from '../signatures/check-words.ts';
import { type Verdict, verdictOf } from '../signatures/checks.ts';
import { uncoveredOf } from '../signatures/coverage.ts';
import { type CheckedEvent, distinct, type Remark, remark } from './remark.ts';

const FAULTS: Partial<Record<Verdict, readonly [Remark['tone'], words: string]>> = {
  mismatch: ['bad', 'Failed the check'],
  'unknown-key': ['warn', 'Not verified'],
  redacted: ['warn', 'Not verified'],
  unchecked: ['quiet', 'Not checked'],
};

const keysOf = (events: readonly CheckedEvent[]): string =>
  listOf(distinct(events.map(({ event }) => event.signature && (event.signature.signer ?? 'with no name'))));

function claims(run: Run, events: readonly CheckedEvent[], signed: readonly CheckedEvent[]): Remark[] {
  const bare = events.filter(({ event }) => !event.signature);
  const remarks: Remark[] = [];
  if (bare.length > 0) {
    const text = `It mixes signed and unsigned events: ${count(bare.length)} of ${count(events.length)} unsigned, which anyone could have sent.`;
    remarks.push(remark('bad', text, bare[0]?.seq));
  }
  const signer = signed[0]?.event.signature?.signer;
  const other = signed.find(({ event }) => event.signature?.signer !== signer);
  if (other) remarks.push(remark('bad', `Its key changes within the run: ${keysOf(signed)}.`, other.seq));
  if (run.doubt === 'suspect')
    remarks.push(remark('bad', 'What the suspect events say of its result was not believed.'));
  return remarks;
}

function outcomes(run: Run, events: readonly CheckedEvent[], signed: readonly CheckedEvent[]): Remark[] {
  const share = ({ length }: readonly CheckedEvent[]): string =>
    `${length === events.length ? 'all' : `${count(length)} of`} ${plural(events.length, 'event')}`;
  const faults = distinct(signed.map(({ check }) => check)).flatMap((check) => {
    const fault = FAULTS[verdictOf(check)];
    const some = signed.filter((event) => event.check === check);
    if (!fault) return [];
    const text = `${fault[1]}: ${share(some)}, naming the key ${keysOf(some)}. ${CHECK_WORDS[check]}`;
    return remark(fault[0], text, some.length < events.length ? some[0]?.seq : undefined);
  });
  const verified = signed.filter(({ check }) => verdictOf(check) === 'verified');
  if (verified.length === 0) return faults;
  const isAll = isVerified(run);
  return [
    ...faults,
    remark(isAll ? 'good' : 'quiet', `Verified: ${share(verified)}, with the key ${keysOf(verified)}.`),
  ];
}

function uncovered(signed: readonly CheckedEvent[]): Remark[] {
  const found = signed.flatMap(({ seq, event, check }) => ({ seq, ...uncoveredOf(event, check) }));
  const about = (part: 'attributes' | 'envelope', words: (names: string) => string): Remark[] => {
    const some = found.filter((one) => one[part]?.length);
    const names = listOf(distinct(some.flatMap((one) => one[part] ?? [])));
    return some.length > 0 ? [remark('warn', words(names), some[0]?.seq)] : [];
  };
  return [
    ...about('attributes', (names) => `Outside the signature, so anyone could have added it: ${names}.`),
    ...about(
      'envelope',
      (names) => `An envelope differs from its event in ${names}. The event’s own is used.`,
    ),
  ];
}

export function signingRemarks(run: Run, events: readonly CheckedEvent[], isRequired: boolean): Remark[] {
  const signed = events.filter(({ event }) => event.signature);
  if (signed.length > 0)
    return [...claims(run, events, signed), ...outcomes(run, events, signed), ...uncovered(signed)];
  if (run.signing === 'mixed')
    return [
      remark(
        'bad',
        'An unsigned ending just behind a signed run of this cell. It may be forged, and was not believed.',
      ),
    ];
  const text = `Not signed${isRequired ? ', though signatures are required' : ''}. Anyone who can reach the broker or the file could have written it.`;
  return [remark(isRequired ? 'bad' : 'quiet', text)];
}
