import type { ReactNode } from 'react';
import { duration, spanBetween } from '../lib/words.ts';
import type { Tone } from './controls.tsx';
import { Meter } from './meter.tsx';

export interface Stage {
  key: string | number;
  label: ReactNode;
  tone: Tone;
  from: number | undefined;
  to: number | undefined;
  /** It is still going on. */
  isOpen?: boolean;
  /** Stands in place of its duration. */
  length?: ReactNode;
  note?: ReactNode;
}

/** Stages one under another, each a bar on a shared stretch of time. A stage with no times has no bar. */
export function Waterfall({ stages }: { stages: readonly Stage[] }): ReactNode {
  const times = stages.flatMap(({ from, to }) => (from === undefined || to === undefined ? [] : [from, to]));
  const start = Math.min(...times);
  const span = Math.max(1, Math.max(...times) - start);
  return (
    <ol className="waterfall aligned">
      {stages.map(({ key, label, from, to, length, note, ...look }) => {
        const took = spanBetween(from, to);
        const share = took === undefined ? 0 : Math.max(took, 0.01) / span;
        return (
          <li key={key}>
            {label}
            <Meter bars={[{ from: ((from ?? start) - start) / span, share, ...look }]} />
            <span className="muted" data-end>
              {length ?? (took === undefined ? 'not known' : duration(took) + (look.isOpen ? ' so far' : ''))}
            </span>
            {note && <p className="wrapped">{note}</p>}
          </li>
        );
      })}
    </ol>
  );
}
