import type { ReactNode } from 'react';
import { isOpen } from '../../cellos/cell.ts';
import type { RunPhase } from '../../cellos/runs/story.ts';
import type { ComparedRun } from '../../engine/answers/compare/compared-run.ts';
import { duration, spanBetween } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Card } from '../../ui/layout.tsx';
import { Meter } from '../../ui/meter.tsx';
import { Time } from '../../ui/time.tsx';
import { doubtWords, Result } from '../widgets/result.tsx';
import { TextBlock } from '../widgets/shown-text.tsx';
import { type Pair, PairRow, PairTable } from './pair.tsx';

const PHASES: readonly RunPhase['name'][] = ['set-up', 'command', 'export', 'teardown'];

const isGoingOn = ({ endSeq }: RunPhase, { run }: ComparedRun): boolean =>
  endSeq === undefined && isOpen(run);

function lengthOf(phase: RunPhase, one: ComparedRun): number | undefined {
  return spanBetween(phase.from, isGoingOn(phase, one) ? one.now : phase.to);
}

function Phase({ name, one, longest }: { name: string; one: ComparedRun; longest: number }): ReactNode {
  const phase = one.story.phases.find((candidate) => candidate.name === name);
  const lacking = one.isWhole ? 'did not take place' : isOpen(one.run) ? 'not seen yet' : 'not seen';
  if (!phase) return <span className="muted">{lacking}</span>;
  const length = lengthOf(phase, one);
  const isOn = isGoingOn(phase, one);
  const unknown = phase.endSeq === undefined ? 'end not seen' : 'length not known';
  return (
    <span className="compare-phase">
      {length !== undefined && (
        <Meter
          bars={[{ share: length / longest, tone: phase.hasFailed ? 'bad' : isOn ? 'busy' : 'quiet' }]}
        />
      )}
      <span className="row wrap figures">
        {length === undefined ? <span className="muted">{unknown}</span> : duration(length)}
        {isOn && length !== undefined && ' so far'}
        {phase.hasFailed && <Tag tone="bad">failed</Tag>}
      </span>
    </span>
  );
}

/** How each run ended, and its phases on one scale. `otherIs` says why the second run was picked. */
export function Phases({ pair, otherIs }: { pair: Pair; otherIs: string | undefined }): ReactNode {
  const names = PHASES.filter((name) =>
    pair.some(({ story }) => story.phases.some((it) => it.name === name)),
  );
  const lengths = pair.flatMap((one) => one.story.phases.map((phase) => lengthOf(phase, one) ?? 0));
  const longest = Math.max(1, ...lengths);
  return (
    <Card title="Side by side" note={otherIs && `On the right: the ${otherIs}`} isFlush>
      <PairTable label="Phases" corner="Run" pair={pair}>
        <tbody>
          <PairRow name="Began" pair={pair}>
            {({ run }) => <Time value={run.startedAt ?? run.firstTime} precision="millisecond" />}
          </PairRow>
          <PairRow name="Result" pair={pair}>
            {({ run }) => (
              <>
                <span className="row wrap">{isOpen(run) ? 'none yet' : <Result of={run} />}</span>
                {run.reason && run.cause !== 'exit' && <TextBlock text={run.reason} />}
                {doubtWords(run) && <p className="muted">{doubtWords(run)}.</p>}
              </>
            )}
          </PairRow>
          {names.map((name) => (
            <PairRow key={name} name={name.charAt(0).toUpperCase() + name.slice(1)} pair={pair}>
              {(one) => <Phase name={name} one={one} longest={longest} />}
            </PairRow>
          ))}
        </tbody>
      </PairTable>
    </Card>
  );
}
