import type { MouseEvent, ReactNode } from 'react';
import { CELL_STATES, type CellState } from '../../cellos/cell.ts';
import { goTo } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import type { Strip } from '../../engine/answers/runs/tallies.ts';
import { count, plural } from '../../lib/words.ts';
import { shareAcross } from '../../ui/bars.tsx';
import './run-strip.css';

const HEIGHT = 16;

/** Each state has its own height as well as its colour: the top and the length of its bar. */
const SHAPES: Record<CellState, readonly [number, number]> = {
  failed: [0, 16],
  succeeded: [8, 8],
  running: [4, 12],
  pending: [11, 5],
  unknown: [14, 2],
  destroyed: [14, 2],
};

function stripWords({ states }: Strip): string {
  const parts = CELL_STATES.flatMap((state, rank) => {
    const runs = states.filter((own) => own === rank).length;
    return runs > 0 ? `${count(runs)} ${state}` : [];
  });
  return `Last ${plural(states.length, 'run')}: ${parts.join(', ')}`;
}

/** Results in a row of `slots`, the newest on the right. A click opens that run. */
export function RunStrip({ strip, slots }: { strip: Strip; slots: number }): ReactNode {
  const { seqs, states, newSpecs, tooks } = strip;
  if (states.length === 0) return null;
  const start = slots - states.length;
  const words = stripWords(strip);
  const longest = Math.max(1, ...(tooks ?? []).map((took) => took ?? 0));
  const shapeOf = (state: CellState, index: number): readonly [number, number] => {
    const length = Math.max(1, (HEIGHT * (tooks?.[index] ?? 0)) / longest);
    return tooks ? [HEIGHT - length, length] : SHAPES[state];
  };
  const open = (event: MouseEvent): void => {
    const seq = seqs[Math.floor(shareAcross(event) * slots) - start];
    if (seq === undefined) return;
    event.stopPropagation();
    goTo(runPath(seq));
  };
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the same runs are in the list that its row leads to
    <svg
      className="run-strip"
      role="img"
      aria-label={words}
      viewBox={`0 0 ${slots} ${HEIGHT}`}
      preserveAspectRatio="none"
      onClick={open}
    >
      {CELL_STATES.map((state, rank) => {
        const bars = states.map((own, index) => {
          const [top, length] = shapeOf(state, index);
          return own === rank ? `M${start + index}.15 ${top}h.7v${length}h-.7z` : '';
        });
        return states.includes(rank) && <path key={state} data-state={state} d={bars.join('')} />;
      })}
      {newSpecs.length > 0 && (
        <path
          className="spec-change"
          d={newSpecs.map((index) => `M${start + index} -3v${HEIGHT + 6}`).join('')}
        />
      )}
    </svg>
  );
}
