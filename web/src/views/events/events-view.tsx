import { Pause, Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { engine } from '../../client/engine.ts';
import { useStatus } from '../../client/status.ts';
import { useViewpoint } from '../../client/use-answer.ts';
import { Button } from '../../ui/controls.tsx';
import { View } from '../../ui/layout.tsx';
import { BreakdownButton, useBy } from '../breakdown/breakdown-button.tsx';
import { BreakdownPanel } from '../breakdown/breakdown-panel.tsx';
import { WatchButton } from '../watch/watch-button.tsx';
import { EventCount, EventTable } from '../widgets/event-table.tsx';
import { ExportButton } from '../widgets/export-button.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { HistoryBar } from '../widgets/history-bar.tsx';
import { MatchChart } from '../widgets/match-chart.tsx';
import { OpenFileButton } from '../widgets/open-file.tsx';
import { useEventList } from '../widgets/use-event-list.ts';
import { HistorySearch } from './history-search.tsx';

/** The last filter that the list has an answer for. The chart uses it, so as not to delay the rows. */
function useSettled(q: string, isAnswered: boolean): string {
  const [settled, setSettled] = useState(q);
  if (isAnswered && settled !== q) setSettled(q);
  return settled;
}

export function EventsView(): ReactNode {
  const viewpoint = useViewpoint();
  const list = useEventList();
  const { problem, answer, isPaused } = list;
  const { q } = list.question;
  const isFile = useStatus((status) => status.connection === 'file');
  const chartQ = useSettled(q, !(list.isBehind || answer?.isPartial) || problem !== undefined);
  const by = useBy();
  const tools = (
    <>
      <FilterBox list="events" problem={problem} />
      <span className="row wrap list-tools">
        <BreakdownButton first="type" />
        {!isFile && (
          <Button
            icon={isPaused ? Play : Pause}
            className="pause-button"
            onClick={() => list.setPaused(!isPaused)}
          >
            {isPaused ? 'Follow' : 'Pause'}
          </Button>
        )}
        <WatchButton list="events" isDisabled={problem !== undefined} />
        <ExportButton
          what="events"
          format="JSON Lines"
          isDisabled={problem !== undefined}
          make={() => engine.export(q, viewpoint)}
        />
        <OpenFileButton />
      </span>
    </>
  );
  return (
    <View title="Events" tools={tools}>
      <MatchChart list="events" q={chartQ} />
      {by !== undefined && (
        <div className="panels">
          <BreakdownPanel list="events" q={chartQ} by={by} />
        </div>
      )}
      <EventTable list={list} />
      <HistorySearch />
      <HistoryBar>
        <EventCount list={list} />
      </HistoryBar>
    </View>
  );
}
