import type { ReactNode } from 'react';
import type { Stated } from '../../cellos/runs/stated.ts';
import { termFor } from '../../engine/query/syntax.ts';
import { To } from './links.tsx';
import { shownText } from './shown-text.ts';

interface PipelineLinkProps {
  of: Pick<Stated, 'pipeline' | 'platform'>;
  className?: string;
  tabIndex?: number;
}

/** Leads to all the runs of a pipeline. */
export function PipelineLink({ of: { pipeline, platform }, ...rest }: PipelineLinkProps): ReactNode {
  if (pipeline === undefined) return null;
  // Two platforms may use the same number.
  const q = `${termFor('pipeline', pipeline)} ${platform === undefined ? '-platform:*' : termFor('platform', platform)}`;
  return (
    <To path="/runs" params={{ q }} title="All runs of this pipeline" {...rest}>
      {shownText(pipeline)}
    </To>
  );
}
