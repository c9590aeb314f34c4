import { Shield, ShieldAlert, ShieldCheck, ShieldOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Evidence } from '../../cellos/runs/evidence.ts';
import { Glyph } from '../../ui/glyph.tsx';
import { Fact, Facts, Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { EventLink } from '../widgets/links.tsx';
import './isolation.css';

interface IsolationProps {
  evidence: readonly Evidence[];
  /** Its events verified with the operator's keys. Otherwise they only claim isolation. */
  isBelieved: boolean;
  sawStart: boolean;
  hasEnded: boolean;
}

const LOOKS = {
  warn: { icon: ShieldAlert, label: 'Warning' },
  good: { icon: ShieldCheck, label: 'Evidence of isolation' },
  quiet: { icon: Shield, label: 'Not proof of isolation' },
} as const;

function Piece({ piece, isBelieved }: { piece: Evidence; isBelieved: boolean }): ReactNode {
  const { what, value, seq, isolates, warns } = piece;
  const tone = warns ? 'warn' : isolates && isBelieved ? 'good' : 'quiet';
  return (
    <Fact name={what}>
      <EventLink seq={seq} className="evidence">
        <span className="toned" data-tone={tone}>
          <Glyph {...LOOKS[tone]} />
        </span>
        <span className={value.includes(' ') ? 'wrapped' : 'clipped'}>{visible(value)}</span>
      </EventLink>
    </Fact>
  );
}

export function Isolation({ evidence, isBelieved, sawStart, hasEnded }: IsolationProps): ReactNode {
  const isUnknown = evidence.every(({ warns }) => warns);
  const warningsFirst = evidence.toSorted((a, b) => Number(b.warns) - Number(a.warns));
  return (
    <>
      {isUnknown && sawStart && (
        <Notice tone="warn" icon={ShieldOff} title={`No evidence of isolation${hasEnded ? '' : ' so far'}.`}>
          This run reported no boot digests and no applied network rules. The stub backend looks like this: it
          runs the command directly on the host.{!hasEnded && ' So does a sandbox, until it ends.'}
        </Notice>
      )}
      {evidence.length > 0 && (
        <Facts>
          {warningsFirst.map((piece) => (
            <Piece key={`${piece.seq} ${piece.what}`} piece={piece} isBelieved={isBelieved} />
          ))}
        </Facts>
      )}
      {!isBelieved && evidence.some(({ isolates }) => isolates) && (
        <p className="muted">This is what its events claim. They have not been verified with your keys.</p>
      )}
    </>
  );
}
