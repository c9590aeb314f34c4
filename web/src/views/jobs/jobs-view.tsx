import type { ReactNode } from 'react';
import { goTo } from '../../client/address.ts';
import { jobPath } from '../../client/paths.ts';
import type { JobRow, JobSortKey } from '../../engine/answers/jobs/jobs.ts';
import type { Strip } from '../../engine/answers/runs/tallies.ts';
import { resultsIn } from '../../engine/answers/runs/tallies.ts';
import { count, shareWords } from '../../lib/words.ts';
import { type Column, figureColumn, timeColumn } from '../../ui/columns.ts';
import { Tag } from '../../ui/controls.tsx';
import { tookWords } from '../../ui/time.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { JobLink } from '../widgets/links.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';

const passedWords = ({ counts }: JobRow): string =>
  resultsIn(counts) > 0 ? shareWords(counts.succeeded, resultsIn(counts)) : '';

const COLUMNS: readonly Column<JobRow & { recent: Strip }, JobSortKey>[] = [
  {
    name: 'Last result',
    flex: '0 0 92px',
    sortKey: 'state',
    hint: 'In the newest pipeline of its trunk, such as main',
    render: ({ last }) => <StateBadge state={last.state} />,
  },
  {
    name: 'Job',
    hasParts: true,
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ name, project, topic }) => (
      <>
        <JobLink name={name} params={{ q: project?.q }} />
        {project && <span className="muted clipped">{shownText(project.name)}</span>}
        {topic !== undefined && <Tag title={shownText(`Its last result is from ${topic}.`)}>topics only</Tag>}
      </>
    ),
  },
  {
    name: 'Recent runs',
    hasParts: true,
    flex: '2 1 0',
    needs: 'medium',
    hint: 'Its last 30 runs on its trunk, the newest on the right. Tall bars failed',
    render: ({ recent }) => <RunStrip strip={recent} slots={30} />,
  },
  figureColumn('Passed', passedWords, {
    sortKey: 'rate',
    isDescending: false,
    hint: 'Of its runs that have a result',
    className: '',
  }),
  figureColumn('Runs', ({ counts }) => count(counts.total), { sortKey: 'runs', needs: 'medium' }),
  figureColumn('Usually takes', ({ usualMs }) => tookWords(usualMs), {
    sortKey: 'duration',
    hint: 'The median of the passes among its last 40 results on its trunk',
  }),
  timeColumn('Last ran', ({ lastTime }) => lastTime, { sortKey: 'last', needs: 'wide' }),
];

export function JobsView(): ReactNode {
  const list = useAnsweredList('jobs', ['state', 'name', 'rate', 'runs', 'duration', 'last']);

  return (
    <ListView
      title="Jobs"
      noun="job"
      terms="runs"
      list={list}
      columns={COLUMNS}
      namesOf={({ name }) => [name]}
      keyOf={({ key }) => key}
      onOpen={({ name, project }) => goTo(jobPath(name), { q: project?.q })}
      empty={<GettingStarted title="No jobs" />}
      remark={list.question.q && 'Only the runs that match are counted.'}
    />
  );
}
