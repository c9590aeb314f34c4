import type { ReactNode } from 'react';
import { endWords, hasEnded } from '../../cellos/cell.ts';
import type { RunPhase, RunStory } from '../../cellos/run-story.ts';
import { duration, spanBetween } from '../../cellos/words.ts';
import type { RunDetail } from '../../engine/answers/cell-detail.ts';
import type { CellRow } from '../../engine/answers/cells.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card, Fact, Facts } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { type Stage, Waterfall } from '../../ui/waterfall.tsx';
import { Isolation } from '../run/isolation.tsx';
import { EventLink } from '../shared/links.tsx';
import { shownText } from '../shared/shown-text.ts';
import { StateBadge } from '../shared/state-badge.tsx';

function stageOf(
  { name, from, to, endSeq, hasFailed }: RunPhase,
  cell: CellRow,
  now: number | undefined,
): Stage {
  const isOpen =
    endSeq === undefined && !cell.isOverdue && (cell.state === 'running' || cell.state === 'pending');
  const took = spanBetween(from, isOpen ? now : to);
  const words = hasFailed ? `${name}, failed` : name;
  return {
    key: name,
    label: endSeq === undefined ? <span>{words}</span> : <EventLink seq={endSeq}>{words}</EventLink>,
    tone: hasFailed ? 'bad' : isOpen ? 'busy' : name === 'command' && cell.exitCode === 0 ? 'good' : 'quiet',
    from,
    to: isOpen ? now : to,
    isOpen,
    length: took === undefined ? 'not known' : duration(took) + (isOpen ? ' so far' : ''),
  };
}

function exitWords(cell: CellRow, { ending, reportedExitCode: reported }: RunStory): string | undefined {
  if (cell.exitCode !== undefined) return `The command exited with code ${cell.exitCode}`;
  if (ending === 'forced') {
    const madeUp = reported === undefined ? '' : `; the reported code ${reported} is made up`;
    return `Forced end: the command never reported an exit${madeUp}`;
  }
  return hasEnded(cell) ? 'No exit code was seen' : undefined;
}

export function RunCard({ run, now }: { run: RunDetail; now: number | undefined }): ReactNode {
  const { cell, story } = run;
  const tools = (
    <>
      <StateBadge state={cell.state} />
      {cell.cause && <span className="clipped">{shownText(endWords(cell))}</span>}
      {story.isSigned && <Tag>signature not checked</Tag>}
      <span className="muted push">{cell.startedAt !== undefined && <Time value={cell.startedAt} />}</span>
    </>
  );
  return (
    <Card
      title={
        <>
          Run <code>{visible(cell.runId ?? '')}</code>
        </>
      }
      tools={tools}
    >
      <Waterfall stages={story.phases.map((phase) => stageOf(phase, cell, now))} />
      <div className="columns">
        <Facts>
          <Fact name="Command">{story.command && <code>{visible(story.command)}</code>}</Fact>
          <Fact name="Exit">{exitWords(cell, story)}</Fact>
          <Fact name="Reason">{cell.reason && shownText(cell.reason)}</Fact>
          <Fact name="TTL">{story.ttlSeconds !== undefined && duration(story.ttlSeconds * 1000)}</Fact>
        </Facts>
        <div className="stack">
          <Isolation evidence={story.evidence} sawStart={story.sawStart} hasEnded={hasEnded(cell)} />
        </div>
      </div>
    </Card>
  );
}
