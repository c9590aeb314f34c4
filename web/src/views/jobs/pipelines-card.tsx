import type { ReactNode } from 'react';
import { pipelineKeyOf } from '../../cellos/runs/project.ts';
import { runPath } from '../../client/paths.ts';
import type { PipelineGrid } from '../../engine/answers/jobs/job-detail.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { Siblings } from '../../ui/name.tsx';
import { JobLink, To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import './pipelines.css';

/** A column for each of the job's latest pipelines, and a row for each job that ran in them. */
export function PipelinesCard({ grid: { pipelines, jobs, moreJobs } }: { grid: PipelineGrid }): ReactNode {
  const names = jobs.map(({ name }) => name);
  return (
    <Card title="Pipelines" note={`The last ${plural(pipelines.length, 'pipeline')}. Retries stand below`}>
      <div className="pipelines">
        <table aria-label="Pipelines">
          <thead>
            <tr>
              <td />
              {pipelines.map((of) => (
                <th key={pipelineKeyOf(of)} scope="col">
                  <PipelineLink of={of} className="clipped muted figures" />
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {jobs.map(({ name, runs }) => (
              <tr key={name}>
                <th scope="row">
                  <Siblings value={names}>
                    <JobLink name={name} />
                  </Siblings>
                </th>
                {pipelines.map((of, column) => (
                  <td key={pipelineKeyOf(of)}>
                    {runs[column]?.map(({ firstSeq, state }) => (
                      <To
                        key={firstSeq}
                        path={runPath(firstSeq)}
                        className="pickable"
                        title={shownText(`${name} in ${of.pipeline}: ${state}`)}
                      >
                        <StateBadge state={state}>
                          <span className="unseen">{state}</span>
                        </StateBadge>
                      </To>
                    ))}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {moreJobs > 0 && <p className="muted">{plural(moreJobs, 'more job')} not shown</p>}
    </Card>
  );
}
