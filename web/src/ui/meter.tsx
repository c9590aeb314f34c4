import type { ReactNode } from 'react';
import { percent } from './bars.tsx';
import type { Tone } from './controls.tsx';
import './meter.css';

/** A track for bars, which lie on top of each other. */
export function Meter({ children }: { children: ReactNode }): ReactNode {
  return <span className="meter">{children}</span>;
}

interface MeterBarProps {
  /** Where the bar begins, and how much of the track it takes, from 0 to 1. */
  from?: number;
  share: number;
  tone?: Tone;
  /** The bar fades out, since what is measured still goes on. */
  isOpen?: boolean;
}

/** A share of zero has no bar, and any other is wide enough to be seen. */
export function MeterBar({ from = 0, share, tone, isOpen }: MeterBarProps): ReactNode {
  const style = { left: `min(${percent(from)}, 100% - 3px)`, width: percent(share) };
  return share > 0 && <span data-tone={tone ?? 'quiet'} data-open={isOpen || undefined} style={style} />;
}
