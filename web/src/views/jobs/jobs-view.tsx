import type { ReactNode } from 'react';
import { goTo } from '../../client/address.ts';
import { jobPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { JobRow, JobSortKey } from '../../engine/answers/jobs/jobs.ts';
import { resultsIn } from '../../engine/answers/runs/tallies.ts';
import { count, duration, shareWords } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { View } from '../../ui/layout.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { HistoryBar } from '../events/history-bar.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { JobLink } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';
import { pageOf, useList } from '../widgets/use-list.ts';

const TEXT = 'table-text muted';

const COLUMNS: readonly Column<JobRow, JobSortKey>[] = [
  {
    name: 'Last result',
    flex: '0 0 92px',
    sortKey: 'state',
    className: 'table-text',
    hint: 'In the newest pipeline of its trunk, such as main',
    render: ({ last }) => <StateBadge state={last.state} />,
  },
  {
    name: 'Job',
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ name, project, topic }) => (
      <>
        <JobLink name={name} params={{ q: project?.q }} tabIndex={-1} />
        {project && <span className="muted clipped">{shownText(project.name)}</span>}
        {topic !== undefined && <Tag title={shownText(`Its last result is from ${topic}.`)}>topics only</Tag>}
      </>
    ),
  },
  {
    name: 'Recent runs',
    flex: '2 1 0',
    needs: 'medium',
    hint: 'Its last 30 runs on its trunk, the newest on the right. Tall bars failed',
    render: ({ recent }) => <RunStrip strip={recent} slots={30} />,
  },
  {
    name: 'Passed',
    flex: '0 0 64px',
    isAtEnd: true,
    sortKey: 'rate',
    isDescending: false,
    hint: 'Of its runs that have a result',
    className: 'table-text',
    render: ({ counts }) => resultsIn(counts) > 0 && shareWords(counts.succeeded, resultsIn(counts)),
  },
  {
    name: 'Runs',
    flex: '0 0 64px',
    needs: 'medium',
    isAtEnd: true,
    sortKey: 'runs',
    className: TEXT,
    render: ({ counts }) => count(counts.total),
  },
  {
    name: 'Usually takes',
    flex: '0 0 104px',
    isAtEnd: true,
    sortKey: 'duration',
    hint: 'The median of the passes among its last 40 results on its trunk',
    className: TEXT,
    render: ({ usualMs }) => usualMs !== undefined && duration(usualMs),
  },
  {
    name: 'Last ran',
    timeOf: ({ lastTime }) => lastTime,
    needs: 'wide',
    isAtEnd: true,
    sortKey: 'last',
    className: TEXT,
    render: ({ lastTime }) => <Time value={lastTime} />,
  },
];

export function JobsView(): ReactNode {
  const { question, table } = useList<JobSortKey>(['state', 'name', 'rate', 'runs', 'duration', 'last']);
  const { data, isPlaceholderData } = useAnswer('jobs', question);
  const page = pageOf(data);
  const tools = (
    <>
      <FilterBox list="runs" problem={data?.problem} />
      <ListCount
        total={page?.total}
        noun="job"
        isPinned={question.isPinned}
        isFinal={!isPlaceholderData && !data?.problem && !data?.isPartial}
      />
    </>
  );
  return (
    <View title="Jobs" tools={tools}>
      <Table
        {...table}
        label="Jobs"
        columns={COLUMNS}
        page={page}
        namesOf={({ name }) => [name]}
        keyOf={({ key }) => key}
        onOpen={({ name, project }) => goTo(jobPath(name), { q: project?.q })}
        empty={
          question.q ? <NoMatch noun="jobs" problem={data?.problem} /> : <GettingStarted title="No jobs" />
        }
      />
      <HistoryBar>
        {question.q && <span className="muted">Only the runs that match are counted.</span>}
      </HistoryBar>
    </View>
  );
}
