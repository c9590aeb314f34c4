import type { ReactNode } from 'react';
import { projectOf } from '../../cellos/runs/project.ts';
import type { Stated } from '../../cellos/runs/stated.ts';
import { projectQuery } from '../../engine/query/ci-terms.ts';
import { allOf, named } from '../../engine/query/tree.ts';
import { To } from './links.tsx';
import { shownText } from './shown-text.ts';

interface PipelineLinkProps {
  of: Stated;
  className?: string;
  tabIndex?: number;
}

/** Leads to all the runs of a pipeline. */
export function PipelineLink({ of, ...rest }: PipelineLinkProps): ReactNode {
  const { pipeline } = of;
  if (pipeline === undefined) return null;
  // Two projects may use the same number.
  const q = allOf(named('pipeline', pipeline), projectQuery(projectOf(of)));
  return (
    <To path="/runs" params={{ q }} title="All runs of this pipeline" {...rest}>
      {shownText(pipeline)}
    </To>
  );
}
