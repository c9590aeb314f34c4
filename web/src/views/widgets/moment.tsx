import type { ReactNode } from 'react';
import { sourceOf } from '../../cellos/runs/project.ts';
import { runPath } from '../../client/paths.ts';
import type { Landmark } from '../../engine/answers/incidents/incident.ts';
import { named } from '../../engine/query/tree.ts';
import { shortCommit } from '../../lib/words.ts';
import { Time } from '../../ui/time.tsx';
import { To } from './links.tsx';
import { PipelineLink } from './pipeline-link.tsx';
import { shownText } from './shown-text.tsx';

/** When a run was, with its pipeline and commit where those are known. Each leads to its runs. */
export function Moment({
  of: { firstSeq, time, stated },
  isBrief,
}: {
  of: Landmark;
  isBrief?: boolean;
}): ReactNode {
  const { commit } = sourceOf(stated);
  return (
    <>
      <To path={runPath(firstSeq)}>
        <Time value={time} />
      </To>
      {!isBrief && stated.pipeline && (
        <>
          {' in pipeline '}
          <PipelineLink of={stated} />
        </>
      )}
      {!isBrief && commit && (
        <>
          {' at commit '}
          <To path="/runs" params={{ q: named('commit', commit) }} className="mono">
            {shownText(shortCommit(commit))}
          </To>
        </>
      )}
    </>
  );
}
