import type { ReactNode } from 'react';
import { useParam, useSeqParam } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { queryIn } from '../../engine/query/parse.ts';
import { allOf, named } from '../../engine/query/tree.ts';
import { CopyButton } from '../../ui/controls.tsx';
import { PageView } from '../../ui/layout.tsx';
import { RecordCard } from '../cell/record-card.tsx';
import { RunsCard } from '../cell/runs-card.tsx';
import { DetailTitle, NotKnown } from '../widgets/detail-title.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { PipelinesCard } from './pipelines-card.tsx';
import { StandingsCard } from './standings-card.tsx';

export function JobView({ id }: { id: string }): ReactNode {
  const q = useParam('q') ?? '';
  const { answer: detail, problem } = useAnswer('job', { id, q, around: useSeqParam('around') });
  const tools = (
    <>
      <CopyButton text={id} what="name" />
      <FilterBox list="runs" problem={problem} />
    </>
  );
  const ofJob = allOf(named('job', id), queryIn(q));
  return (
    <PageView title={<DetailTitle list="Jobs" name={id} />} tools={tools}>
      {detail === null && <NotKnown noun="job" />}
      {(problem || detail?.counts.total === 0) && <NoMatch noun="runs" problem={problem} />}
      {detail && detail.counts.total > 0 && (
        <>
          {detail.standings.length > 0 && <StandingsCard name={id} standings={detail.standings} />}
          <RecordCard q={ofJob} history={detail} usualMs={detail.usualMs} />
          {detail.grid.pipelines.length > 0 && <PipelinesCard grid={detail.grid} />}
          <RunsCard q={ofJob} total={detail.counts.total} />
        </>
      )}
    </PageView>
  );
}
