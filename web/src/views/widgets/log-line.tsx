import type { ReactNode } from 'react';
import { Time } from '../../ui/time.tsx';
import { EventLink } from './links.tsx';

/** An entry of an `<ol className="aligned">`: a sentence, led by the time of its event. With no event, it is a muted remark. */
export function LogLine({
  of,
  children,
}: {
  of?: { seq: number; time: number | undefined };
  children: ReactNode;
}): ReactNode {
  return (
    <li>
      {of && (
        <EventLink seq={of.seq} className="muted">
          <Time value={of.time} />
        </EventLink>
      )}
      <p className={of ? 'wrapped' : 'muted'}>{children}</p>
    </li>
  );
}
