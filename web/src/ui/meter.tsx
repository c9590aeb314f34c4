import type { ReactNode } from 'react';
import { percent } from './bars.tsx';
import type { Tone } from './controls.tsx';
import './meter.css';

export interface MeterBar {
  /** Where the bar begins, and how much of the track it takes, from 0 to 1. */
  from?: number;
  share: number;
  tone?: Tone;
  /** The bar fades out, since what is measured still goes on. */
  isOpen?: boolean;
}

/** A track with bars, the last on top. A share of zero has no bar, and any other is wide enough to be seen. */
export function Meter({ bars }: { bars: readonly MeterBar[] }): ReactNode {
  const drawn = bars.map(({ from = 0, share, tone = 'quiet', isOpen }, index) => {
    const style = { left: `min(${percent(from)}, 100% - 3px)`, width: percent(share) };
    return share > 0 && <span key={index} data-tone={tone} data-open={isOpen || undefined} style={style} />;
  });
  return <span className="meter">{drawn}</span>;
}
