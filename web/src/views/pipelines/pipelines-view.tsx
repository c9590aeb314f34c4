import { Workflow } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { goTo } from '../../client/address.ts';
import { ask, useAnswer, useViewpoint } from '../../client/use-answer.ts';
import type { PipelineSortKey } from '../../engine/answers/pipelines/pipelines.ts';
import { pipelineQuery } from '../../engine/query/ci-terms.ts';
import { duration, plural } from '../../lib/words.ts';
import { Empty, View } from '../../ui/layout.tsx';
import { Table } from '../../ui/table.tsx';
import { HistoryBar } from '../events/history-bar.tsx';
import { ExportButton } from '../widgets/export-button.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { useMatches } from '../widgets/matches.ts';
import { NoMatch } from '../widgets/no-match.tsx';
import { StateFilters } from '../widgets/state-filters.tsx';
import { pageOf, useList } from '../widgets/use-list.ts';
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
  const viewpoint = useViewpoint();
  const { question, table } = useList<PipelineSortKey>(['started', ...SORT_KEYS]);
  const { q, sort } = question;
  const { data, isPlaceholderData } = useAnswer('pipelines', question);
  const answer = data?.problem ? undefined : data;
  const idle = String(answer?.idleColumns);
  const columns = useMemo(
    () => COLUMNS.filter(({ sortKey = '' }) => !idle.split(',').includes(sortKey)),
    [idle],
  );
  const matches = useMatches(answer?.matches, !isPlaceholderData);
  const tools = (
    <>
      <FilterBox list="runs" problem={data?.problem} />
      <span className="row list-tools">
        <ExportButton
          title="Save these pipelines as CSV"
          what="pipelines"
          extension="csv"
          isDisabled={data?.problem !== undefined}
          make={() => ask('pipelinesCsv', { q, sort }, viewpoint)}
        />
      </span>
    </>
  );
  return (
    <View title="Pipelines" tools={tools}>
      <StateFilters states={RUN_STATES} counts={answer?.counts}>
        {answer?.usualMs !== undefined && (
          <span className="muted push" title="The median duration of those in which every job has a result">
            A pipeline usually takes <strong>{duration(answer.usualMs)}</strong>
          </span>
        )}
      </StateFilters>
      <Table
        {...table}
        label="Pipelines"
        columns={columns}
        page={pageOf(data)}
        keyOf={({ seq }) => seq}
        stateOf={({ state }) => state}
        onOpen={({ stated }) => goTo('/timeline', { q: pipelineQuery(stated) })}
        empty={q ? <NoMatch noun="pipelines" problem={data?.problem} /> : <NoPipelines />}
      />
      <HistoryBar>
        <strong data-matches={matches}>{answer && plural(answer.matches, 'pipeline')}</strong>
      </HistoryBar>
    </View>
  );
}
