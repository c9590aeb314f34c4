import { ChevronsRight, Maximize2, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Grouping, Timeline } from '../../engine/answers/timeline/timeline.ts';
import { plural } from '../../lib/words.ts';
import { Button, Choice, IconButton } from '../../ui/controls.tsx';
import { Empty, Notice, View } from '../../ui/layout.tsx';
import { FilterBox, useQ } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { To } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { Chart } from './chart.tsx';
import { Legend } from './legend.tsx';
import { roughly, zoomed } from './time-window.ts';
import { useLanes } from './use-lanes.ts';
import { useZoom } from './use-zoom.ts';
import './timeline.css';

function groupingsOf(hasFormations: boolean): { value: Grouping; label: string }[] {
  return [
    { value: 'formation', label: hasFormations ? 'By formation' : 'By cell or job' },
    { value: 'spec', label: 'By spec' },
  ];
}

function LeftOut({ data: { untimed }, q }: { data: Timeline; q: string }): ReactNode {
  if (untimed === 0) return null;
  const list = (
    <To path="/runs" params={{ q }} className="button">
      List the runs
    </To>
  );
  return <Notice actions={list}>Not drawn, for lack of a believable time: {plural(untimed, 'run')}.</Notice>;
}

export function TimelineView(): ReactNode {
  const q = useQ();
  const by = useParam('by') === 'spec' ? 'spec' : 'formation';
  const keysId = useId();
  const lanes = useLanes(q, by);
  const [zoom, changeZoom] = useZoom();
  const {
    answer: data,
    problem,
    isBehind,
  } = useAnswer('timeline', { ...lanes.question, view: roughly(zoom) });
  const scale = (factor: number): void => {
    if (data) changeZoom((last) => zoomed(last, data, factor));
  };

  const tools = (
    <>
      <FilterBox list="runs" problem={problem} />
      <Choice
        label="Group runs"
        value={by}
        options={groupingsOf(data?.hasFormations ?? false)}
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
      <ListCount total={data?.total} noun="run" isPinned={lanes.question.isPinned} isBehind={isBehind} />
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
        onBlur={() => {
          if (lanes.cursor) lanes.setCursor(undefined);
        }}
        onPointerMove={() => lanes.setPointed(hasBars)}
        onPointerLeave={() => lanes.setPointed(false)}
      >
        {hasBars && <Chart data={data} lanes={lanes} zoom={zoom} changeZoom={changeZoom} />}
        {!hasBars &&
          (problem || data?.total === 0) &&
          (q ? <NoMatch noun="runs" problem={problem} /> : <GettingStarted title="No runs" />)}
        {!hasBars && Boolean(data?.total) && <Empty title="No run has a time to draw it at" />}
      </div>
      {hasBars && <Legend keysId={keysId} />}
    </View>
  );
}
