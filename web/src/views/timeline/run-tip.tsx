import type { ReactNode } from 'react';
import { endWords } from '../../cellos/end-words.ts';
import type { RunRow } from '../../engine/answers/runs/runs.ts';
import { duration, plural } from '../../lib/words.ts';
import { visible } from '../../ui/text.ts';
import { type TimeFormat, tookWords, useTimeFormat } from '../../ui/time.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

function timeWords({ state, startedAt, endedAt }: RunRow, format: TimeFormat): string {
  const start = startedAt === undefined ? 'No start seen' : `Started ${format.short(startedAt)}`;
  if (state === 'unknown') return `${start}; the loaded events do not tell whether it ended`;
  return endedAt === undefined ? start : `${start}, ended ${format.short(endedAt)}`;
}

function originWords({ runId, actor, doubt, isMingled }: RunRow): string {
  const who =
    actor && actor.basis !== 'source' && `by ${actor.label}${actor.basis === 'claims' ? ' (claimed)' : ''}`;
  return [runId, who, (doubt === 'end' || doubt === 'outcome' || isMingled) && 'inferred']
    .filter(Boolean)
    .join(', ');
}

/** For a screen reader. It leaves out how long an open run has run, which would be read out every second. */
export function runWords(run: RunRow, runCount: number, group: string, format: TimeFormat): string {
  if (runCount > 1) return shownText(`${plural(runCount, 'run')}, ${run.state}. ${group}. Enter zooms in`);
  const took = run.endedAt !== undefined && run.took !== undefined && `Ran for ${duration(run.took)}`;
  const parts = [
    run.job,
    run.id,
    run.state,
    endWords(run),
    timeWords(run, format),
    took,
    originWords(run),
    group,
  ];
  return shownText(parts.filter(Boolean).join('. '));
}

/** What the tooltip says of a bar. For merged runs, `run` is the first of them. */
export function RunTip({ run, runCount }: { run: RunRow; runCount: number }): ReactNode {
  const format = useTimeFormat();
  if (runCount > 1) {
    return (
      <>
        <StateBadge state={run.state}>
          {plural(runCount, 'run')}, {run.state}
        </StateBadge>
        <span className="muted">Too close to tell apart. Click to zoom in.</span>
      </>
    );
  }
  return (
    <>
      <strong className="mono clipped">{shownText(run.job ?? run.id)}</strong>
      {run.job && <span className="mono muted clipped">{visible(run.id)}</span>}
      <span className="row">
        <StateBadge state={run.state} />
        <span className="clipped">{shownText(endWords(run))}</span>
        <span className="badge push">{tookWords(run.took)}</span>
      </span>
      <span className="muted figures">{timeWords(run, format)}</span>
      <span className="muted clipped">{shownText(originWords(run))}</span>
    </>
  );
}
