import type { CSSProperties, ReactNode } from 'react';
import { endWords } from '../../cellos/cell.ts';
import { duration } from '../../cellos/words.ts';
import type { CellRow } from '../../engine/answers/cells.ts';
import { visible } from '../../ui/text.ts';
import type { TimeFormat } from '../../ui/time.tsx';
import { shownText } from '../shared/shown-text.ts';
import { StateBadge } from '../shared/state-badge.tsx';

function timeWords({ state, startedAt, endedAt }: CellRow, format: TimeFormat): string {
  const start = startedAt === undefined ? 'No start seen' : `Started ${format.short(startedAt)}`;
  if (state === 'unknown') return `${start}; the held events do not tell whether it ended`;
  return endedAt === undefined ? start : `${start}, ended ${format.short(endedAt)}`;
}

function originWords({ runId, actor, seq }: CellRow): string {
  const who =
    actor && actor.basis !== 'source' && `by ${actor.label}${actor.basis === 'claims' ? ' (claimed)' : ''}`;
  return [runId, who, seq === undefined && 'from the server’s list only'].filter(Boolean).join(', ');
}

/** For a screen reader. It leaves out how long an open run has run, which would be read out every second. */
export function runWords(run: CellRow, group: string, format: TimeFormat): string {
  const took = run.endedAt !== undefined && run.took !== undefined && `Ran for ${duration(run.took)}`;
  const parts = [run.id, run.state, endWords(run), timeWords(run, format), took, originWords(run), group];
  return shownText(parts.filter(Boolean).join('. '));
}

export function RunTip(props: { run: CellRow; format: TimeFormat; style: CSSProperties }): ReactNode {
  const { run, format, style } = props;

  return (
    <div className="tooltip timeline-tip" style={style} aria-hidden="true">
      <strong className="mono clipped">{visible(run.id)}</strong>
      <span className="row">
        <StateBadge state={run.state} />
        <span className="clipped">{shownText(endWords(run))}</span>
        {run.took !== undefined && <span className="badge push">{duration(run.took)}</span>}
      </span>
      <span className="muted figures">{timeWords(run, format)}</span>
      <span className="muted clipped">{shownText(originWords(run))}</span>
    </div>
  );
}
