import type { CSSProperties, ReactNode } from 'react';
import type { Chapter } from '../../cellos/network/story.ts';
import { plural } from '../../lib/words.ts';
import { Time } from '../../ui/time.tsx';
import { shownText } from '../widgets/shown-text.ts';

const SHOWN = 12;

const complaintsOf = ({ rejected, threshold }: Chapter): string[] =>
  [threshold, ...rejected].flatMap((complaint) => complaint?.address ?? []);

function markOf(chapter: Chapter, address: string): 'given' | 'withheld' | undefined {
  if (chapter.addresses?.includes(address)) return 'given';
  return chapter.addresses && complaintsOf(chapter).includes(address) ? 'withheld' : undefined;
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
      className="address-chart"
      style={{ '--answers': answers.length } as CSSProperties}
    >
      {all.slice(-SHOWN).map((address) => (
        <div key={address}>
          <code className="clipped">{shownText(address)}</code>
          {answers.map((answer) => (
            <span key={answer.seq} data-mark={markOf(answer, address)}>
              {markOf(answer, address) === 'withheld' && answers.length <= 4 && 'withheld'}
            </span>
          ))}
        </div>
      ))}
      <p className="row wrap muted">
        <Time value={answers[0]?.time} />
        <span className="push">{answers.length > 1 && <Time value={answers.at(-1)?.time} />}</span>
      </p>
      <p className="muted">
        Each column is one answer
        {all.length > SHOWN && `; ${plural(all.length - SHOWN, 'older row')} left out`}
      </p>
    </div>
  );
}
