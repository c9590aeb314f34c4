import { Columns3, Lightbulb } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { RUN_STATES } from '../../cellos/runs/run.ts';
import { goTo, setParams, useBareParam } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import { ask, useAnswer, useViewpoint } from '../../client/use-answer.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { term } from '../../engine/query/tree.ts';
import { count } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { BreakdownButton, useBy } from '../breakdown/breakdown-button.tsx';
import { BreakdownPanel } from '../breakdown/breakdown-panel.tsx';
import { SaveReportButton } from '../evidence/save-report.tsx';
import { ExplainPanel } from '../explain/explain-panel.tsx';
import { WatchButton } from '../watch/watch-button.tsx';
import { ExportButton } from '../widgets/export-button.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { MatchChart } from '../widgets/match-chart.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { StateFilters } from '../widgets/state-filters.tsx';
import { useList } from '../widgets/use-list.ts';
import { ColumnChoice, useChosenColumns } from './column-choice.tsx';
import { COLUMN_KEYS, columnsOf, defaultColumns, pathsAmong } from './columns.tsx';
import './runs.css';

export function RunsView(): ReactNode {
  const viewpoint = useViewpoint();
  const chosen = useChosenColumns();
  const paths = pathsAmong(chosen ?? []);
  const list = useList<string>(['started', ...COLUMN_KEYS, ...paths]);
  const { q, sort } = list.question;
  const result = useAnswer('runs', { ...list.question, paths });
  const { answer, problem } = result;
  const isMistyped = problem !== undefined;
  const keys = chosen ?? defaultColumns(answer?.usualColumns);
  const [isChoosing, setChoosing] = useState(false);

  const by = useBy();
  // The parameter's value, which may be empty, says which runs to compare with.
  const explaining = useBareParam('explain');

  const tools = (
    <span className="row wrap list-tools">
      <Button
        className="panel-button"
        icon={Lightbulb}
        title="What sets these runs apart"
        aria-pressed={explaining !== undefined}
        onClick={() => setParams({ explain: explaining === undefined ? true : undefined })}
      >
        Explain
      </Button>
      <BreakdownButton first={answer?.usualColumns.includes('job') ? 'job' : 'cell'} />
      <Button icon={Columns3} onClick={() => setChoosing(true)}>
        Columns
      </Button>
      <WatchButton list="runs" isDisabled={isMistyped} />
      <SaveReportButton of={{ q }} isDisabled={isMistyped} />
      <ExportButton
        what="runs"
        format="CSV"
        isDisabled={isMistyped}
        make={() => ask('runsCsv', { q, sort, paths: chosen ?? [] }, viewpoint)}
      />
    </span>
  );
  return (
    <ListView
      title="Runs"
      noun="run"
      terms="runs"
      list={{ ...list, ...result }}
      matches={answer?.counts.total}
      tools={tools}
      columns={columnsOf(keys, chosen !== undefined)}
      namesOf={({ id, job }) => [id, job]}
      keyOf={({ firstSeq }) => firstSeq}
      stateOf={({ state }) => state}
      onOpen={({ firstSeq }) => goTo(runPath(firstSeq))}
      empty={<GettingStarted title="No runs" />}
    >
      <StateFilters states={RUN_STATES} counts={answer?.counts}>
        {answer && answer.counts.inferred > 0 && !q.includes('is:inferred') && (
          <button
            type="button"
            className="pickable muted push figures"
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
      <MatchChart list="runs" q={q} />
      {(by !== undefined || explaining !== undefined) && (
        <div className="panels">
          {explaining !== undefined && <ExplainPanel q={q} reach={explaining} />}
          {by !== undefined && <BreakdownPanel list="runs" q={q} by={by} />}
        </div>
      )}
      {isChoosing && <ColumnChoice keys={keys} onClose={() => setChoosing(false)} />}
    </ListView>
  );
}
