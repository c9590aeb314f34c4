import { ShieldCheck, ShieldOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Evidence } from '../../cellos/evidence.ts';
import { Badge } from '../../ui/controls.tsx';
import { Fact, Facts, Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { EventLink } from '../shared/links.tsx';

interface IsolationProps {
  evidence: readonly Evidence[];
  sawStart: boolean;
  hasEnded: boolean;
}

export function Isolation({ evidence, sawStart, hasEnded }: IsolationProps): ReactNode {
  const isIsolated = evidence.some(({ isolates }) => isolates);
  return (
    <>
      {!isIsolated && sawStart && (
        <Notice tone="warn" icon={ShieldOff} title={`No evidence of isolation${hasEnded ? '' : ' so far'}.`}>
          This run reported no boot digests and no applied network rules. The stub backend looks like this: it
          runs the command directly on the host.
        </Notice>
      )}
      {evidence.length > 0 && (
        <Facts>
          {evidence.map(({ what, value, seq, isolates }) => (
            <Fact key={`${seq} ${what}`} name={what}>
              <EventLink seq={seq} className="row">
                <Badge tone={isolates ? 'good' : 'warn'} icon={isolates ? ShieldCheck : ShieldOff}>
                  {null}
                </Badge>
                <span className="clipped">{visible(value)}</span>
              </EventLink>
            </Fact>
          ))}
        </Facts>
      )}
      {!isIsolated && !sawStart && (
        <p className="muted">No start event is held, so nothing is known of its isolation.</p>
      )}
    </>
  );
}
