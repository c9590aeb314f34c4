import type { ReactNode } from 'react';
import type { Tone } from './controls.tsx';
import { Meter, MeterBar } from './meter.tsx';
import './waterfall.css';

export interface Stage {
  key: string | number;
  label: ReactNode;
  tone: Tone;
  from: number | undefined;
  to: number | undefined;
  /** It is still going on. */
  isOpen?: boolean;
  length: ReactNode;
  note?: ReactNode;
}

/** Stages one under another, each a bar on a shared stretch of time. A stage with no times has no bar. */
export function Waterfall({ stages }: { stages: readonly Stage[] }): ReactNode {
  const times = stages.flatMap(({ from, to }) => (from === undefined || to === undefined ? [] : [from, to]));
  const start = Math.min(...times);
  const span = Math.max(1, Math.max(...times) - start);
  return (
    <ol className="waterfall">
      {stages.map(({ key, label, tone, from, to, isOpen, length, note }) => (
        <li key={key}>
          {label}
          <Meter>
            {from !== undefined && to !== undefined && to >= from && (
              <MeterBar
                from={(from - start) / span}
                share={Math.max(to - from, 0.01) / span}
                tone={tone}
                isOpen={isOpen}
              />
            )}
          </Meter>
          <span className="waterfall-length figures">{length}</span>
          {note && <span className="waterfall-note wrapped">{note}</span>}
        </li>
      ))}
    </ol>
  );
}
