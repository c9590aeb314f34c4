import type { ReactNode } from 'react';
import { isOver, type PhaseMark } from '../../cellos/formation.ts';
import { listOf } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { Time } from '../../ui/time.tsx';
import { type Stage, Waterfall } from '../../ui/waterfall.tsx';
import { EventLink } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { STATE_LOOKS, StateBadge } from '../widgets/state-badge.tsx';

const SHOWN_PHASES = 20;

interface RolloutProps {
  phases: readonly PhaseMark[];
  /** The time up to which the last phase is known to have lasted. */
  now: number | undefined;
}

function stageOf(mark: PhaseMark, next: PhaseMark | undefined, now: number | undefined): Stage {
  const { seq, phase, time, reason, failedCells } = mark;
  const isEnd = !next && isOver(phase);
  const to = isEnd ? time : next ? next.time : now;
  const note = [reason, failedCells.length > 0 && `Failed: ${listOf(failedCells)}`]
    .filter(Boolean)
    .join('. ');
  return {
    key: seq,
    label: (
      <EventLink seq={seq} className="row">
        <StateBadge state={phase} />
      </EventLink>
    ),
    tone: STATE_LOOKS[phase].tone,
    from: time,
    to,
    isOpen: !next && !isEnd,
    length: isEnd ? <Time value={time} /> : undefined,
    note: note && shownText(note),
  };
}

export function Rollout({ phases, now }: RolloutProps): ReactNode {
  const stages = phases.map((mark, index) => stageOf(mark, phases[index + 1], now)).slice(-SHOWN_PHASES);
  return (
    <Card title="Rollout">
      {phases[0]?.phase !== 'pending' && (
        <p className="muted">Its first events are not in the loaded history.</p>
      )}
      {phases.length > SHOWN_PHASES && (
        <p className="muted">The last {SHOWN_PHASES} phases. The events below have all.</p>
      )}
      <Waterfall stages={stages} />
    </Card>
  );
}
