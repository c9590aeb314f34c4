import type { ReactNode } from 'react';
import type { Chapter } from '../../cellos/network/story.ts';
import { plural } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Meter, type MeterBar } from '../../ui/meter.tsx';
import { Time } from '../../ui/time.tsx';
import { shownText } from '../widgets/shown-text.tsx';

const SHOWN = 12;

const complaintsOf = ({ rejected, threshold }: Chapter): string[] =>
  [threshold, ...rejected].flatMap((complaint) => complaint?.address ?? []);

/** A bar for each answer that gave the address, or withheld it. */
function barsOf(answers: readonly Chapter[], address: string): MeterBar[] {
  return answers.flatMap((answer, index) => {
    const tone = answer.addresses?.includes(address)
      ? 'accent'
      : complaintsOf(answer).includes(address) && 'bad';
    return tone ? { from: index / answers.length, share: 0.96 / answers.length, tone } : [];
  });
}

/** A row for each address and a column for each answer. The story beside it says the same in words. */
export function AddressChart({ chapters }: { chapters: readonly Chapter[] }): ReactNode {
  const answers = chapters.filter(({ addresses }) => addresses);
  const all = [
    ...new Set(answers.flatMap((answer) => [...(answer.addresses ?? []), ...complaintsOf(answer)])),
  ];
  if (all.length === 0) return null;
  return (
    <div
      role="img"
      aria-label={`${plural(all.length, 'address', 'addresses')} over ${plural(answers.length, 'answer')}`}
      className="aligned"
    >
      {all.slice(-SHOWN).map((address) => {
        const bars = barsOf(answers, address);
        return (
          <div key={address}>
            <code className="address clipped">{shownText(address)}</code>
            <Meter bars={bars} />
            {bars.some(({ tone }) => tone === 'bad') && <Tag tone="bad">withheld</Tag>}
          </div>
        );
      })}
      <div>
        <p className="row wrap muted small">
          <Time value={answers[0]?.time} />
          <span className="push">
            A column for each answer
            {all.length > SHOWN && `; ${plural(all.length - SHOWN, 'older row')} left out`}
          </span>
          <span className="push">{answers.length > 1 && <Time value={answers.at(-1)?.time} />}</span>
        </p>
      </div>
    </div>
  );
}
