import type { ReactNode } from 'react';
import type { DnssecFault } from '../../cellos/network/refresh.ts';
import type { Chapter } from '../../cellos/network/story.ts';
import { EventLink } from '../widgets/links.tsx';
import { Addresses } from './addresses.tsx';

interface Props {
  chapter: Chapter;
}

const FAULTS: Record<DnssecFault, string> = {
  unsigned: 'The zone is unsigned',
  bogus: 'DNSSEC failed',
  validator: 'The DNSSEC validator did not work',
  'query type': 'This type of query cannot be validated',
  unknown: 'The answer was not validated',
};

function Cause({ seq, children }: { seq: number; children: string }): ReactNode {
  return (
    <EventLink seq={seq} className="link">
      {children}
    </EventLink>
  );
}

function Failure({ chapter: { failure } }: Props): ReactNode {
  if (!failure) return null;
  const { seq, fault, isWithheld, isOwnLookup } = failure;
  const answer = isOwnLookup ? 'the answer to the cell’s own look-up' : 'the answer';
  const fate = isWithheld ? `, so ${answer} was withheld` : `, which did not stop ${answer}`;
  return (
    <>
      <Cause seq={seq}>{FAULTS[fault]}</Cause>
      {isWithheld !== undefined && fate}.{' '}
    </>
  );
}

function Rebinding({ chapter: { threshold, rejected, addresses } }: Props): ReactNode {
  const offList = rejected.map(({ address }) => address ?? 'an address');
  const wasUsed = offList.some((address) => addresses?.includes(address));
  return (
    <>
      {threshold && (
        <>
          <Cause seq={threshold.seq}>Over the cap</Cause>: {threshold.total ?? '?'} addresses so far, with a
          cap of {threshold.cap ?? '?'}.{' '}
        </>
      )}
      {rejected[0] && (
        <>
          <Cause seq={rejected[0].seq}>Off the allowlist</Cause>
          {addresses && (wasUsed ? ', but used' : ', and withheld')}: <Addresses of={offList} />.{' '}
        </>
      )}
    </>
  );
}

function Change({ chapter: { drift, setUp, added, removed } }: Props): ReactNode {
  if (setUp) return <>Resolved at set-up to {setUp.length > 0 ? <Addresses of={setUp} /> : 'nothing'}. </>;
  if (!drift) return null;
  if (!drift.current) return 'The addresses changed. The event does not show them. ';
  const isUnchanged = added.length + removed.length === 0;
  return (
    <>
      {added.length > 0 && (
        <>
          {drift.isFirst && added.length === drift.current.length ? 'Resolved to' : 'Added'}{' '}
          <Addresses of={added} />.{' '}
        </>
      )}
      {removed.length > 0 && (
        <>
          Removed <Addresses of={removed} />.{' '}
        </>
      )}
      {drift.current.length === 0 ? 'No address is left. ' : isUnchanged && 'The same addresses. '}
    </>
  );
}

/** One DNS refresh, from its cause to its effect. */
export function ChapterText({ chapter }: Props): ReactNode {
  return (
    <>
      <Failure chapter={chapter} />
      <Rebinding chapter={chapter} />
      <Change chapter={chapter} />
    </>
  );
}
