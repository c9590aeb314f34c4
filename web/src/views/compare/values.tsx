import { diffArrays } from 'diff';
import { Fragment, type ReactNode } from 'react';
import type { Side, TraitRow } from '../../cellos/compare/differences.ts';
import { COMMAND_LINE } from '../../cellos/compare/event-traits.ts';
import { count } from '../../lib/words.ts';
import { visibleLines } from '../../ui/text.ts';
import { EventLink } from '../widgets/links.tsx';

const MOST_VALUES = 20;

/** One of two command lines, with the words marked that the other lacks. */
function ChangedWords({ lines, sideIndex }: { lines: readonly string[]; sideIndex: 0 | 1 }): ReactNode {
  const [first = [], second = []] = lines.map((line) => visibleLines(line).split(/(\s+)/));
  return diffArrays(first, second)
    .filter(({ added, removed }) => !(sideIndex === 0 ? added : removed))
    .map(({ value, added, removed }, index) => {
      const Part = added || removed ? 'mark' : Fragment;
      return <Part key={index}>{value.join('')}</Part>;
    });
}

function lackOf({ values, isWhole, isRedacted }: Side, isOpen: boolean): string | undefined {
  if (isWhole) return values.length === 0 ? 'none reported' : undefined;
  if (values.length > 0) return isRedacted ? 'the rest is redacted' : 'as far as seen';
  return isRedacted ? 'redacted' : isOpen ? 'not seen yet' : 'not seen';
}

/** One run's cell of a row. `isOpen` says that the run goes on. */
export function Values({
  row,
  sideIndex,
  isOpen,
}: {
  row: TraitRow;
  sideIndex: 0 | 1;
  isOpen: boolean;
}): ReactNode {
  const side = row.sides[sideIndex];
  const lines = row.sides.flatMap(({ values }) => values.map(({ text }) => text));
  const isWordByWord = row.name === COMMAND_LINE && lines.length === 2;
  const values = side.values.toSorted((a, b) => Number(b.isOwn) - Number(a.isOwn));
  const hasShared = values.some(({ isOwn }) => !isOwn);
  const spellings = values.slice(0, MOST_VALUES).flatMap(({ spelling }) => spelling ?? []);
  const lack = lackOf(side, isOpen);
  return (
    <div className="compare-values">
      <div className="stack tight">
        {values.slice(0, MOST_VALUES).map(({ text, isOwn }, index) => (
          <code key={index} className="lines">
            {isWordByWord ? (
              <ChangedWords lines={lines} sideIndex={sideIndex} />
            ) : isOwn && hasShared ? (
              <mark>{visibleLines(text)}</mark>
            ) : (
              visibleLines(text)
            )}
          </code>
        ))}
        {spellings.map((spelling) => (
          <p key={spelling} className="muted wrapped">
            Spelt out: <mark className="mono">{spelling}</mark>
          </p>
        ))}
        {values.length > MOST_VALUES && (
          <p className="muted">and {count(values.length - MOST_VALUES)} more</p>
        )}
        {lack && <p className="muted">{lack}</p>}
        {row.looksSame && <p className="muted">differs in a part that is masked or cut</p>}
      </div>
      {side.seq !== undefined && <EventLink seq={side.seq} className="muted small figures" />}
    </div>
  );
}
