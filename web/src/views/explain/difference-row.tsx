import { Fragment, type ReactNode } from 'react';
import type { Share } from '../../engine/answers/explain/chance.ts';
import type { Difference, Explanation, ShownFactor } from '../../engine/answers/explain/explain.ts';
import { queryIn } from '../../engine/query/parse.ts';
import { count, plural, shareWords } from '../../lib/words.ts';
import type { Tone } from '../../ui/controls.tsx';
import { Meter } from '../../ui/meter.tsx';
import { visible } from '../../ui/text.ts';
import { ValueButtons } from '../breakdown/value-buttons.tsx';
import { valueWords } from '../breakdown/words.ts';
import { useQ } from '../widgets/filter-box.tsx';

const NAMED_COMPANIONS = 3;

const outOf = ({ had, of }: Share): string => `${count(had)} of ${count(of)}`;
const plainWords = ({ name, value }: ShownFactor): string =>
  visible(value ? `${name} = ${valueWords(value.text)}` : `no ${name}`);

function Factor({ name, value }: ShownFactor): ReactNode {
  if (!value) return `no ${visible(name)}`;
  return (
    <>
      {visible(name)} = <code title={visible(value.text)}>{visible(valueWords(value.text))}</code>
    </>
  );
}

function Companions({ factors }: { factors: readonly ShownFactor[] }): ReactNode {
  const rest = factors.slice(NAMED_COMPANIONS);
  return (
    <p className="muted small">
      It always goes with{' '}
      {factors.slice(0, NAMED_COMPANIONS).map((factor, index) => (
        <Fragment key={index}>
          {index > 0 && ', '}
          <Factor {...factor} />
        </Fragment>
      ))}
      {rest.length > 0 && <span title={rest.map(plainWords).join('\n')}> and {count(rest.length)} more</span>}
      .
    </p>
  );
}

function ShareBar({ label, share, tone }: { label: string; share: Share; tone?: Tone }): ReactNode {
  return (
    <li>
      <span>{label}</span>
      <Meter bars={[{ share: share.had / share.of, tone }]} />
      <span data-end>{shareWords(share.had, share.of)}</span>
    </li>
  );
}

export function DifferenceRow({ difference, of }: { difference: Difference; of: Explanation }): ReactNode {
  const { set, others, value, instead, companions } = difference;
  const typed = useQ();
  const q = typed.trim() === '' ? of.setQ : queryIn(typed);
  const unseen = of.set.total - set.of + (of.others.failed + of.others.succeeded - others.of);
  const subject =
    of.set.failed === of.set.total
      ? `${outOf(set)} failed runs`
      : `${count(set.had)} of these ${count(set.of)} runs`;
  return (
    <li className="difference">
      <div className="wrapped">
        <p>
          {subject} had{' '}
          <strong>
            <Factor {...difference} />
          </strong>
          ; {outOf(others)} {others.of === 1 ? 'other' : 'others'} did.
        </p>
        {companions.length > 0 && <Companions factors={companions} />}
        {instead && (
          <p>
            {outOf(instead)} {of.others.failed === 0 ? 'that passed' : 'others'} had <Factor {...instead} />.
          </p>
        )}
        {unseen > 0 && <p className="muted small">{plural(unseen, 'run')} did not report it.</p>}
      </div>
      <ul className="aligned muted small" aria-hidden="true">
        <ShareBar label="These" share={set} tone="accent" />
        <ShareBar label="Others" share={others} />
      </ul>
      <span>{value && <ValueButtons q={q} value={value} />}</span>
    </li>
  );
}
