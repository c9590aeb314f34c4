import type { ReactNode } from 'react';
import type { Stated } from '../../cellos/runs/stated.ts';
import { pipelineQuery } from '../../engine/query/ci-terms.ts';
import { To } from './links.tsx';
import { shownText } from './shown-text.ts';

interface PipelineLinkProps {
  of: Stated;
  /** The view that shows them, if not Runs. */
  path?: string;
  className?: string;
}

/** Leads to all the runs of a pipeline. */
export function PipelineLink({ of, ...rest }: PipelineLinkProps): ReactNode {
  const { pipeline } = of;
  if (pipeline === undefined) return null;
  return (
    <To path="/runs" params={{ q: pipelineQuery(of) }} title="All runs of this pipeline" {...rest}>
      {shownText(pipeline)}
    </To>
  );
}
