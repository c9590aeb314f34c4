import { Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { goTo } from '../../client/address.ts';
import { ask, useViewpoint } from '../../client/use-answer.ts';
import { duration } from '../../lib/words.ts';
import { Empty } from '../../ui/layout.tsx';
import { ExportButton } from '../widgets/export-button.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { usePipelineQuery } from '../widgets/pipeline-link.tsx';
import { StateFilters } from '../widgets/state-filters.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';
import { COLUMNS } from './columns.tsx';

const SORT_KEYS = COLUMNS.flatMap(({ sortKey }) => sortKey ?? []);

function NoPipelines(): ReactNode {
  return (
    <Empty icon={Workflow} title="No pipelines">
      <p>
        A pipeline is the runs whose specs have the same <code>correlation.externalRunId</code>.
      </p>
    </Empty>
  );
}

export function PipelinesView(): ReactNode {
  const pipelineQuery = usePipelineQuery();
  const viewpoint = useViewpoint();
  const list = useAnsweredList('pipelines', ['started', ...SORT_KEYS]);
  const { q, sort } = list.question;
  const { answer } = list;
  const idle: readonly string[] = answer?.idleColumns ?? [];
  const tools = (
    <ExportButton
      what="pipelines"
      format="CSV"
      isDisabled={list.problem !== undefined}
      make={() => ask('pipelinesCsv', { q, sort }, viewpoint)}
    />
  );
  return (
    <ListView
      title="Pipelines"
      noun="pipeline"
      terms="runs"
      list={list}
      matches={answer?.matches}
      tools={tools}
      columns={COLUMNS.filter(({ sortKey = '' }) => !idle.includes(sortKey))}
      keyOf={({ seq }) => seq}
      stateOf={({ state }) => state}
      onOpen={({ stated }) => goTo('/timeline', { q: pipelineQuery(stated) })}
      empty={<NoPipelines />}
    >
      <StateFilters states={RUN_STATES} counts={answer?.counts}>
        {answer?.usualMs !== undefined && (
          <span className="muted push" title="The median duration of those in which every job has a result">
            A pipeline usually takes <strong>{duration(answer.usualMs)}</strong>
          </span>
        )}
      </StateFilters>
    </ListView>
  );
}
