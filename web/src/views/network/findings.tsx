import { Ban, Shield, ShieldAlert, ShieldCheck, ShieldX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { LAYERS } from '../../cellos/network/decision.ts';
import type { DnssecOutcome } from '../../cellos/network/refresh.ts';
import { attempts } from '../../cellos/network/tally.ts';
import type { HostRow } from '../../engine/answers/network/network.ts';
import { count } from '../../lib/words.ts';
import { type Look, Tag } from '../../ui/controls.tsx';
import { AttemptsLink } from './attempts-link.tsx';

export const DNSSEC_LOOKS: Record<DnssecOutcome, Look> = {
  validated: { tone: 'good', icon: ShieldCheck },
  unsigned: { tone: 'warn', icon: ShieldAlert },
  failed: { tone: 'bad', icon: ShieldX },
  'not validated': { tone: 'warn', icon: ShieldAlert },
  'not attempted': { tone: 'quiet', icon: Shield },
};

export function DnssecTag({ outcome }: { outcome: DnssecOutcome | undefined }): ReactNode {
  return outcome && <Tag {...DNSSEC_LOOKS[outcome]}>DNSSEC {outcome}</Tag>;
}

/** What has gone wrong with a destination, in counts of events. */
export function Findings({ tally }: { tally: HostRow }): ReactNode {
  const { rebindings, dnssecFailures, withheld, unanswered, allowed, denied, sharedBy } = tally;
  const isBlocked = Boolean(denied[LAYERS.indexOf('rule')]);
  const isOnlyDeclared =
    !isBlocked &&
    Boolean(allowed[LAYERS.indexOf('rule')]) &&
    attempts(allowed) + attempts(denied) === 0 &&
    !tally.addresses &&
    !tally.dnssec;
  return (
    <>
      {attempts(denied) > 0 && (
        <Tag tone="bad" icon={Ban}>
          <AttemptsLink of={tally} causes={['denied']} count={attempts(denied)}>
            {count(attempts(denied))} denied
          </AttemptsLink>
        </Tag>
      )}
      {unanswered > 0 && (
        <Tag tone="warn" icon={TriangleAlert} title="Allowed, but the resolver or the server did not answer">
          <AttemptsLink of={tally} causes={['resolver', 'upstream']} count={unanswered}>
            {count(unanswered)} unanswered
          </AttemptsLink>
        </Tag>
      )}
      {rebindings > 0 && (
        <Tag tone="warn" icon={TriangleAlert}>
          {count(rebindings)} rebinding
        </Tag>
      )}
      {dnssecFailures > 0 && (
        <Tag tone={withheld > 0 ? 'bad' : 'warn'} icon={ShieldX}>
          {withheld === dnssecFailures
            ? `${count(withheld)} withheld by DNSSEC`
            : `${count(dnssecFailures)} not validated${withheld > 0 ? `, ${count(withheld)} withheld` : ''}`}
        </Tag>
      )}
      {isBlocked && (
        <Tag tone="warn" icon={Ban}>
          rule blocked
        </Tag>
      )}
      {sharedBy && <Tag>address of {count(sharedBy.length)} names</Tag>}
      {isOnlyDeclared && (
        <Tag title="A spec allows it. No lookup of it or connection to it was seen.">only declared</Tag>
      )}
    </>
  );
}
