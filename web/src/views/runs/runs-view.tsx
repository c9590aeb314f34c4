import { Columns3 } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { currentParam, goTo, setParams } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import { ask, useAnswer, useViewpoint } from '../../client/use-answer.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import type { Query } from '../../engine/query/tree.ts';
import { term } from '../../engine/query/tree.ts';
import { count, plural } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { Empty, Notice, View } from '../../ui/layout.tsx';
import { Table } from '../../ui/table.tsx';
import { BreakdownButton, useBy } from '../breakdown/breakdown-button.tsx';
import { BreakdownPanel } from '../breakdown/breakdown-panel.tsx';
import { HistoryBar } from '../events/history-bar.tsx';
import { SaveReportButton } from '../evidence/save-report.tsx';
import { ExplainButton, useExplaining } from '../explain/explain-button.tsx';
import { ExplainPanel } from '../explain/explain-panel.tsx';
import { WatchButton } from '../watch/watch-button.tsx';
import { ExportButton } from '../widgets/export-button.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { withStretch } from '../widgets/match-chart.tsx';
import { useMatches } from '../widgets/matches.ts';
import { NoMatch } from '../widgets/no-match.tsx';
import { RunChart } from '../widgets/run-chart.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateFilters } from '../widgets/state-filters.tsx';
import { pageOf, useList } from '../widgets/use-list.ts';
import { ColumnChoice, useChosenColumns } from './column-choice.tsx';
import { COLUMN_KEYS, columnsOf, defaultColumns, pathsAmong } from './columns.tsx';
import './runs.css';

const narrowRuns = (stretch: Query): void => setParams({ q: withStretch(currentParam('q') ?? '', stretch) });

export function RunsView(): ReactNode {
  const viewpoint = useViewpoint();
  const chosen = useChosenColumns();
  const paths = pathsAmong(chosen ?? []);
  const { question, table } = useList<string>(['started', ...COLUMN_KEYS, ...paths]);
  const { q, sort } = question;
  const { data } = useAnswer('runs', { ...question, paths });
  const answer = data?.problem ? undefined : data;
  const keys = chosen ?? defaultColumns(answer?.usualColumns);
  const areChosen = chosen !== undefined;
  const keysText = JSON.stringify(keys);
  const columns = useMemo(
    () => columnsOf(JSON.parse(keysText) as string[], areChosen),
    [keysText, areChosen],
  );
  const [isChoosing, setChoosing] = useState(false);
  const matches = useMatches(answer?.counts.total, !answer?.isPartial && answer?.q === q);

  const by = useBy();
  const explaining = useExplaining();

  const tools = (
    <>
      <FilterBox list="runs" problem={data?.problem} />
      <span className="row list-tools">
        <ExplainButton />
        <BreakdownButton first={answer?.usualColumns.includes('job') ? 'job' : 'cell'} />
        <Button icon={Columns3} onClick={() => setChoosing(true)}>
          Columns
        </Button>
        <WatchButton list="runs" isDisabled={data?.problem !== undefined} />
        <SaveReportButton of={{ q }} isDisabled={data?.problem !== undefined} />
        <ExportButton
          title="Save these runs as CSV"
          what="runs"
          extension="csv"
          isDisabled={data?.problem !== undefined}
          make={() => ask('runsCsv', { q, sort, paths: chosen ?? [] }, viewpoint)}
        />
      </span>
    </>
  );
  let empty = q ? <NoMatch noun="runs" problem={data?.problem} /> : <GettingStarted title="No runs" />;
  if (answer?.isPartial) empty = <Empty title="Searching…" />;
  return (
    <View title="Runs" tools={tools}>
      <StateFilters states={RUN_STATES} counts={answer?.counts}>
        {answer && answer.counts.inferred > 0 && !q.includes('is:inferred') && (
          <button
            type="button"
            className="muted push figures"
            title="Runs whose end was not seen, or that ran beside another with the same id"
            data-count={answer.counts.inferred}
            onClick={() => setParams({ q: narrowedBy(q, term('is', 'inferred')) })}
          >
            {count(answer.counts.inferred)} inferred
          </button>
        )}
      </StateFilters>
      {answer?.unknownColumns.map(({ key, nearest }) => (
        <Notice key={key} tone="warn">
          {shownText(`Nothing loaded has the column ${key}.`)}
          {nearest.length > 0 && shownText(` Did you mean ${nearest.join(' or ')}?`)}
        </Notice>
      ))}
      <RunChart q={q} onNarrow={narrowRuns} />
      {(by !== undefined || explaining !== undefined) && (
        <div className="panels">
          {explaining !== undefined && <ExplainPanel q={q} reach={explaining} />}
          {by !== undefined && <BreakdownPanel list="runs" q={q} by={by} />}
        </div>
      )}
      <Table
        {...table}
        label="Runs"
        columns={columns}
        page={pageOf(data)}
        namesOf={({ id, job }) => [id, job]}
        keyOf={({ firstSeq }) => firstSeq}
        stateOf={({ state }) => state}
        onOpen={({ firstSeq }) => goTo(runPath(firstSeq))}
        empty={empty}
      />
      <HistoryBar>
        <strong data-matches={matches}>
          {matches === undefined ? answer && `${count(answer.counts.total)} so far…` : plural(matches, 'run')}
        </strong>
      </HistoryBar>
      {isChoosing && <ColumnChoice keys={keys} onClose={() => setChoosing(false)} />}
    </View>
  );
}
