import { type PointerEvent, type ReactNode, useState } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { goTo, useSeqParam } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import type { RunHistory } from '../../engine/answers/runs/history.ts';
import { count, duration, plural } from '../../lib/words.ts';
import { percent, shareAcross } from '../../ui/bars.tsx';
import { Time } from '../../ui/time.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';

const HEIGHT = 100;
/** Keeps the bars narrow when there are only a few runs. */
const FEWEST_SLOTS = 30;

/** Each recent run's duration, above its result. */
export function RecordChart({ recent }: { recent: RunHistory['recent'] }): ReactNode {
  const { seqs, states, times, tooks, newSpecs, skipped } = recent;
  const step = seqs.indexOf(useSeqParam('around') ?? 0);
  const [pointed, setPointed] = useState<number>();
  const slots = Math.max(FEWEST_SLOTS, seqs.length);
  const start = slots - seqs.length;
  const longest = Math.max(1, ...tooks.map((took) => took ?? 0));
  const barOf = (took: number | undefined, index: number): string => {
    const height = Math.max(1, ((took ?? 0) / longest) * HEIGHT).toFixed(1);
    return took === undefined ? '' : `M${start + index}.15 ${HEIGHT}v-${height}h.7v${height}z`;
  };
  const point = (event: PointerEvent): void => {
    const index = Math.min(slots - 1, Math.floor(shareAcross(event) * slots)) - start;
    setPointed(index < 0 ? undefined : index);
  };
  const [seq, took] = [seqs[pointed ?? -1], tooks[pointed ?? -1]];
  const leftOf = (index: number): string => percent((start + index) / slots);
  const marks = step === -1 ? newSpecs : [step];
  const lastChange = marks.at(-1);
  return (
    <figure className="record-chart figures">
      <div className="record-scale">
        <span>{duration(longest)}</span>
        <span>0</span>
      </div>
      <div
        className="record-plot"
        onPointerMove={point}
        onPointerDown={point}
        onPointerLeave={() => setPointed(undefined)}
        onPointerUp={({ button }) => {
          if (button === 0 && seq !== undefined) goTo(runPath(seq));
        }}
      >
        <svg
          role="img"
          aria-label="Duration of each run"
          viewBox={`0 0 ${slots} ${HEIGHT}`}
          preserveAspectRatio="none"
        >
          <path className="bars-all" d={tooks.map(barOf).join('')} />
          <path
            className="spec-change"
            d={marks.map((index) => `M${start + index} -14v${HEIGHT + 28}`).join('')}
          />
        </svg>
        {lastChange !== undefined && (
          <span
            className="record-change"
            data-before={start + lastChange > slots / 2 || undefined}
            style={{ left: leftOf(lastChange) }}
          >
            {step === -1 ? 'spec changed' : 'slower from here'}
          </span>
        )}
        {pointed !== undefined && seq !== undefined && (
          <>
            <div className="chart-brush" style={{ left: leftOf(pointed), width: percent(1 / slots) }} />
            <div
              className="tooltip"
              style={{ left: leftOf(pointed), translate: `-${leftOf(pointed)} -100%` }}
            >
              <Time value={times[pointed]} />: {CELL_STATES[states[pointed] ?? 0]}
              {took !== undefined && `, ${duration(took)}`}
            </div>
          </>
        )}
      </div>
      <RunStrip strip={{ ...recent, tooks: undefined }} slots={slots} />
      <figcaption className="chart-axis">
        <span>{start === 0 && <Time value={times[0]} />}</span>
        <span className="clipped">
          Duration and result of {skipped === 0 && 'the last '}
          {plural(seqs.length, 'run')}
          {skipped > 0 && `, before the last ${count(skipped)}`}
        </span>
        <Time value={times.at(-1)} />
      </figcaption>
    </figure>
  );
}
