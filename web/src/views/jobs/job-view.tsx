import type { ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import { termFor } from '../../engine/query/syntax.ts';
import { CopyButton } from '../../ui/controls.tsx';
import { PageView } from '../../ui/layout.tsx';
import { RecordCard } from '../cell/record-card.tsx';
import { RunsCard } from '../cell/runs-card.tsx';
import { DetailTitle, NotKnown } from '../widgets/detail-title.tsx';
import { PipelinesCard } from './pipelines-card.tsx';

export function JobView({ id }: { id: string }): ReactNode {
  const { data: detail } = useAnswer('job', { id });
  return (
    <PageView title={<DetailTitle list="Jobs" name={id} />} tools={<CopyButton text={id} what="name" />}>
      {detail === null && <NotKnown noun="job" />}
      {detail && (
        <>
          <RecordCard q={termFor('job', id)} history={detail} usualMs={detail.usualMs} />
          {detail.grid.pipelines.length > 0 && <PipelinesCard grid={detail.grid} />}
          <RunsCard of={{ job: id }} total={detail.counts.total} />
        </>
      )}
    </PageView>
  );
}
