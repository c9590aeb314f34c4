import type { ReactNode } from 'react';
import { EventTime } from './links.tsx';

interface LogLineProps {
  of?: { seq: number; time: number | undefined };
  children: ReactNode;
}

/** An entry of an `aligned` list: a sentence, led by the time of its event. With no event, it is a muted remark. */
export function LogLine({ of, children }: LogLineProps): ReactNode {
  return (
    <li>
      <span className="muted">
        <EventTime of={of} />
      </span>
      <p className={of ? 'wrapped' : 'muted'}>{children}</p>
    </li>
  );
}
