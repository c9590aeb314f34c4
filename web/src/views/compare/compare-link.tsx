import { GitCompareArrows } from 'lucide-react';
import type { ReactNode } from 'react';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Baseline } from '../../engine/answers/compare/baseline.ts';
import { To } from '../widgets/links.tsx';

/** The value of `?vs=` that lets the engine pick the run to compare with. */
export const LAST_GOOD = 'good';

export const BASELINE_WORDS: Record<Baseline['kind'], string> = {
  good: 'last good run',
  earlier: 'run before',
};

/** For a run's page. `seq` is the one in its address. */
export function CompareLink({ seq }: { seq: number }): ReactNode {
  const { answer: baseline } = useAnswer('baseline', { seq });
  if (baseline === undefined) return null;
  return (
    <To path={runPath(seq)} params={{ vs: baseline?.seq ?? LAST_GOOD }} className="button">
      <GitCompareArrows />
      {baseline ? `Compare with the ${BASELINE_WORDS[baseline.kind]}` : 'Compare'}
    </To>
  );
}
