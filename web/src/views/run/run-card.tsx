import { BadgeCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { DOUBTS, hasEnded, isOpen } from '../../cellos/cell.ts';
import { isVerified } from '../../cellos/runs/run.ts';
import type { RunPhase, RunStory } from '../../cellos/runs/story.ts';
import { mayBeForged } from '../../cellos/runs/trust.ts';
import { neverStarted } from '../../cellos/verdict/verdict.ts';
import type { RunDetail } from '../../engine/answers/runs/detail.ts';
import type { RunRow } from '../../engine/answers/runs/runs.ts';
import { duration, exactDuration } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card, Fact, Facts, Notice } from '../../ui/layout.tsx';
import { Time } from '../../ui/time.tsx';
import { type Stage, Waterfall } from '../../ui/waterfall.tsx';
import { EventLink } from '../widgets/links.tsx';
import { Result } from '../widgets/result.tsx';
import { shownText, TextBlock } from '../widgets/shown-text.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { AboutRun, RunIds } from './about-run.tsx';
import { VerdictCard } from './verdict-card.tsx';

function stageOf(
  { name, from, to, endSeq, ...phase }: RunPhase,
  run: RunRow,
  now: number | undefined,
): Stage {
  const hasFailed = phase.hasFailed && (run.doubt !== 'suspect' || run.state === 'failed');
  const isGoingOn = endSeq === undefined && isOpen(run);
  const words = hasFailed ? `${name}, failed` : name;
  return {
    key: name,
    label: endSeq === undefined ? <span>{words}</span> : <EventLink seq={endSeq}>{words}</EventLink>,
    tone: hasFailed
      ? 'bad'
      : isGoingOn
        ? 'busy'
        : name === 'command' && run.exitCode === 0
          ? 'good'
          : 'quiet',
    from,
    to: isGoingOn ? now : to,
    isOpen: isGoingOn,
  };
}

function exitWords(run: RunRow, { ending, reportedExitCode: reported }: RunStory): string | undefined {
  if (run.exitCode !== undefined) return `The command exited with code ${run.exitCode}`;
  if (run.doubt === 'suspect') return undefined;
  if (neverStarted(run)) return 'The command never started';
  if (ending === 'forced') {
    const madeUp = reported === undefined ? '' : `; the reported code ${reported} is made up`;
    return `Forced end: the command never reported an exit${madeUp}`;
  }
  return hasEnded(run) ? 'No exit code was seen' : undefined;
}

function Doubt({ run, superseder }: Pick<RunDetail, 'run' | 'superseder'>): ReactNode {
  if (superseder !== undefined && isOpen(run)) {
    return (
      <Notice>
        A newer pipeline of its branch, {shownText(superseder)}, has begun. A cancelled run reports nothing
        more, so if this one stays silent it was probably superseded.
      </Notice>
    );
  }
  if (!run.doubt) return null;
  const sequel =
    run.state === 'unknown' ? 'So its result is not known.' : 'Its result is inferred from what was seen.';
  return (
    <Notice tone={run.doubt === 'suspect' ? 'bad' : run.state === 'unknown' ? 'warn' : 'quiet'}>
      {DOUBTS[run.doubt]}. {sequel}
      {['end', 'overdue', 'overtaken'].includes(run.doubt) &&
        ' The supervisor can exit before its last events reach the broker.'}
    </Notice>
  );
}

/** What one run did, from set-up to teardown. */
function CourseCard({ detail: { run, job, superseder, story, now } }: { detail: RunDetail }): ReactNode {
  const isToldByExit = run.reason === `command exited with status ${run.exitCode}`;
  const tools = (
    <>
      <Result of={run} />
      {isVerified(run) && (
        <Tag tone="good" icon={BadgeCheck}>
          verified
        </Tag>
      )}
      {run.took !== undefined && (
        <span className="muted push figures">
          {(isOpen(run) ? duration : exactDuration)(run.took)} after set-up
        </span>
      )}
    </>
  );
  return (
    <Card title={<StateBadge state={run.state} />} tools={tools}>
      <Doubt run={run} superseder={superseder} />
      {mayBeForged(run) && (
        <Notice tone="warn">The times and the command below may come from a forged event.</Notice>
      )}
      <Waterfall stages={story.phases.map((phase) => stageOf(phase, run, now))} />
      <div className="columns">
        <Facts>
          <Fact name="Reason">{run.reason && !isToldByExit && <TextBlock text={run.reason} />}</Fact>
          <Fact name="Command">
            {story.command && (
              <code>
                <TextBlock text={story.command} />
              </code>
            )}
          </Fact>
          <Fact name="Exit">{exitWords(run, story)}</Fact>
          <Fact name="TTL">{story.ttlSeconds !== undefined && duration(story.ttlSeconds * 1000)}</Fact>
          <Fact name="Started">
            {run.startedAt !== undefined && <Time value={run.startedAt} precision="millisecond" />}
          </Fact>
          <Fact name={run.doubt && run.doubt !== 'outcome' ? 'Last heard of' : 'Ended'}>
            {(run.endedAt !== undefined || run.doubt) && (
              <Time value={run.endedAt ?? run.lastTime} precision="millisecond" />
            )}
          </Fact>
          <RunIds run={run} />
        </Facts>
        <AboutRun run={run} job={job} />
      </div>
    </Card>
  );
}

/** All that one run's record tells. */
export function RunCard({ detail }: { detail: RunDetail }): ReactNode {
  return (
    <>
      <CourseCard detail={detail} />
      <VerdictCard detail={detail} />
    </>
  );
}
