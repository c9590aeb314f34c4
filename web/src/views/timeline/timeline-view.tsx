import { ChevronsRight, Maximize2, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { count, plural } from '../../cellos/words.ts';
import type { Grouping, Timeline } from '../../engine/answers/timeline.ts';
import { Button, Choice, IconButton } from '../../ui/controls.tsx';
import { Empty, Notice, View } from '../../ui/layout.tsx';
import { setParams, useParam } from '../shared/address.ts';
import { FilterBox, NoMatch, useQ } from '../shared/filter-box.tsx';
import { GettingStarted } from '../shared/getting-started.tsx';
import { To } from '../shared/links.tsx';
import { ListCount } from '../shared/list-count.tsx';
import { useStatus } from '../shared/status.ts';
import { useAnswer } from '../shared/use-answer.ts';
import { Chart } from './chart.tsx';
import { Legend } from './legend.tsx';
import { zoomed } from './time-window.ts';
import { useLanes } from './use-lanes.ts';
import { useZoom } from './use-zoom.ts';
import './timeline.css';

const GROUPINGS: readonly { value: Grouping; label: string }[] = [
  { value: 'formation', label: 'By formation' },
  { value: 'spec', label: 'By spec' },
];

function LeftOut({ data: { total, drawn, untimed }, q }: { data: Timeline; q: string }): ReactNode {
  const dropped = useStatus((status) => status.droppedCells);
  const reasons = [
    total - untimed > drawn &&
      `Only the latest ${count(drawn)} of ${plural(total, 'run')} are drawn. A filter such as is:failure or time:<-1h reaches the others.`,
    untimed > 0 && `Not drawn, for lack of a time: ${plural(untimed, 'run')}.`,
    dropped > 0 && `${plural(dropped, 'older ended cell')} no longer held.`,
  ].filter(Boolean);
  if (reasons.length === 0) return null;
  const list = (
    <To path="/cells" params={{ q }} className="button">
      List the cells
    </To>
  );
  return <Notice actions={list}>{reasons.join(' ')}</Notice>;
}

export function TimelineView(): ReactNode {
  const q = useQ();
  const by = useParam('by') === 'spec' ? 'spec' : 'formation';
  const keysId = useId();
  const lanes = useLanes(q, by);
  const [zoom, changeZoom] = useZoom();
  const { data: answer } = useAnswer('timeline', lanes.question);
  const data = answer?.problem ? undefined : answer;
  const scale = (factor: number): void => data && changeZoom((last) => zoomed(last, data, factor));

  const tools = (
    <>
      <FilterBox list="cells" problem={answer?.problem} />
      <Choice
        label="Group runs"
        value={by}
        options={GROUPINGS}
        onChange={(next) => setParams({ by: next === 'spec' ? next : undefined })}
      />
      <span className="row">
        <IconButton label="Zoom out" icon={ZoomOut} onClick={() => scale(2)} />
        <IconButton label="Zoom in" icon={ZoomIn} onClick={() => scale(1 / 2)} />
        <IconButton label="Fit all runs" icon={Maximize2} onClick={() => changeZoom(() => ({}))} />
        <Button
          icon={ChevronsRight}
          disabled={zoom.end === undefined}
          onClick={() => changeZoom(({ span }) => ({ span }))}
        >
          Follow
        </Button>
      </span>
      <ListCount total={data?.total} noun="run" isHeld={lanes.question.isHeld} />
    </>
  );
  const hasBars = data !== undefined && data.laneCount > 0;
  return (
    <View title="Timeline" tools={tools}>
      {data && <LeftOut data={data} q={q} />}
      <div
        ref={lanes.scroller}
        className="timeline"
        data-has-cursor={lanes.cursor && true}
        role="application"
        aria-label="Runs over time"
        aria-describedby={hasBars ? keysId : undefined}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and takes the arrow keys
        tabIndex={0}
        onScroll={lanes.onScroll}
        onBlur={() => lanes.cursor && lanes.setCursor(undefined)}
        onPointerMove={() => lanes.setPointed(hasBars)}
        onPointerLeave={() => lanes.setPointed(false)}
      >
        {hasBars && <Chart data={data} lanes={lanes} zoom={zoom} changeZoom={changeZoom} />}
        {answer && !hasBars && !data?.total && q && <NoMatch noun="runs" problem={answer.problem} />}
        {answer && !hasBars && !data?.total && !q && <GettingStarted title="No runs" />}
        {!hasBars && Boolean(data?.total) && <Empty title="No run has a time to draw it at" />}
      </div>
      {hasBars && <Legend keysId={keysId} />}
    </View>
  );
}
