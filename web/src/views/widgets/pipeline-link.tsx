import type { ReactNode } from 'react';
import { projectOf } from '../../cellos/runs/project.ts';
import type { Stated } from '../../cellos/runs/stated.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { projectQuery } from '../../engine/query/ci-terms.ts';
import { allOf, namedOrAbsent, type Query } from '../../engine/query/tree.ts';
import { To } from './links.tsx';
import { shownText } from './shown-text.tsx';

/** The filter for a pipeline's runs. It names the project if there are several, as two may use one number. */
export function usePipelineQuery(): (of: Stated) => Query {
  const isOnlyProject = useAnswer('projectsWithPipelines', undefined).answer === 1;
  return (of) => allOf(namedOrAbsent('pipeline', of.pipeline), !isOnlyProject && projectQuery(projectOf(of)));
}

interface PipelineLinkProps {
  of: Stated;
  /** The view that shows them, if not Runs. */
  path?: string;
  className?: string;
}

/** Leads to all the runs of a pipeline. */
export function PipelineLink({ of, ...rest }: PipelineLinkProps): ReactNode {
  const pipelineQuery = usePipelineQuery();
  const { pipeline } = of;
  if (pipeline === undefined) return null;
  return (
    <To path="/runs" params={{ q: pipelineQuery(of) }} title="All runs of this pipeline" {...rest}>
      {shownText(pipeline)}
    </To>
  );
}
