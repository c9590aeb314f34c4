import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { goTo, useSeqParam } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import type { RunHistory } from '../../engine/answers/runs/history.ts';
import { count, duration, plural } from '../../lib/words.ts';
import { percent, tallestOf } from '../../ui/bars.tsx';
import { Plot } from '../../ui/plot.tsx';
import { Time } from '../../ui/time.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';

/** Keeps the bars narrow when there are only a few runs. */
const FEWEST_SLOTS = 30;

/** Each recent run's duration, above its result. */
export function RecordChart({ recent }: { recent: RunHistory['recent'] }): ReactNode {
  const { seqs, states, times, tooks, newSpecs, skipped } = recent;
  const step = seqs.indexOf(useSeqParam('around') ?? 0);
  const slots = Math.max(FEWEST_SLOTS, seqs.length);
  const start = slots - seqs.length;
  const bars = Array.from({ length: slots }, (_, slot) => ({ count: tooks[slot - start] ?? 0, failures: 0 }));
  const marks = (step === -1 ? newSpecs : [step]).map((index) => (start + index) / slots);
  const runs = plural(seqs.length, 'run');
  const describe = (index: number): ReactNode => (
    <>
      <Time value={times[index]} />: {CELL_STATES[states[index] ?? 0]}
      {tooks[index] !== undefined && `, ${duration(tooks[index])}`}
    </>
  );
  return (
    <Plot
      label="Duration of each run"
      bars={bars}
      top={duration(tallestOf(bars))}
      caption={`Duration and result of ${skipped > 0 ? `${runs}, before the last ${count(skipped)}` : `the last ${runs}`}`}
      from={start === 0 && <Time value={times[0]} />}
      to={<Time value={times.at(-1)} />}
      describe={(slot) => slot >= start && describe(slot - start)}
      onPick={(slot) => slot >= start && goTo(runPath(seqs[slot - start] ?? 0))}
      marks={marks.map((share) => (
        <span key={share} className="record-change" style={{ left: percent(share) }}>
          {share === marks.at(-1) && (
            <span data-before={share > 0.5 || undefined}>
              {step === -1 ? 'spec changed' : 'slower from here'}
            </span>
          )}
        </span>
      ))}
    >
      <RunStrip strip={{ ...recent, tooks: undefined }} slots={slots} />
    </Plot>
  );
}
