import type { ReactNode } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import type { Explanation } from '../../engine/answers/explain/explain.ts';
import type { Reach } from '../../engine/answers/explain/others.ts';
import { resultsIn } from '../../engine/answers/runs/tallies.ts';
import { printQuery } from '../../engine/query/print.ts';
import { isEverything } from '../../engine/query/tree.ts';
import { clipMiddle, count, plural } from '../../lib/words.ts';
import { Choice } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';

const REACH_WORDS: Record<Reach, string> = { near: 'Same filter', ever: 'Any time', all: 'All runs' };

const LONGEST_SHOWN = 200;

function resultWords({ failed, succeeded }: Explanation['others']): string {
  if (failed + succeeded === 0) return '';
  if (failed > 0 && succeeded > 0) return `: ${count(succeeded)} passed and ${count(failed)} failed`;
  return `, which ${failed + succeeded > 1 ? 'all ' : ''}${failed > 0 ? 'failed' : 'passed'}`;
}

/** Says which runs were compared with which, and offers other runs to compare with. */
export function Comparison({ of }: { of: Explanation }): ReactNode {
  const { set, others, inferred, othersQ, within, reach, reaches } = of;
  const compared = resultsIn(others);
  const leftOut = others.total - compared;
  const asked = useParam('explain');
  const isOfOtherWork = reach === 'all' && asked !== 'all' && reaches.length > 1;
  return (
    <div className="panel-note comparison muted small wrapped row wrap">
      <p>
        Compared {plural(set.total, set.failed === set.total ? 'failed run' : 'run')} with{' '}
        <To path="/runs" params={{ q: othersQ }} data-count={compared} className="link">
          {plural(compared, 'other')}
        </To>{' '}
        {!isEverything(within) ? (
          <>
            of <code>{visible(clipMiddle(printQuery(within), LONGEST_SHOWN))}</code>
          </>
        ) : (
          'of all cells'
        )}
        {resultWords(others)}.{leftOut > 0 && ` Left out ${count(leftOut)} with no known result.`}
        {inferred > 0 && ` Of those compared, ${count(inferred)} ${inferred === 1 ? 'is' : 'are'} inferred.`}
        {isOfOtherWork && (
          <strong>
            {' '}
            Too few runs like these have a result, so what differs may only mark their kind of work.
          </strong>
        )}
      </p>
      {reaches.length > 1 && (
        <Choice
          label="Compare with"
          value={reach}
          options={reaches.map((value) => ({ value, label: REACH_WORDS[value] }))}
          onChange={(explain) => setParams({ explain })}
        />
      )}
    </div>
  );
}
