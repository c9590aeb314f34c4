import { hasEnded, stateRank } from '../../../cellos/cell.ts';
import { isInferred, RUN_STATES, type Run, type RunState } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';

export type RunCounts = Record<RunState | 'total' | 'inferred', number>;

const COUNTED = [...RUN_STATES, 'total', 'inferred'] as const;
const NO_RUNS = Object.fromEntries(COUNTED.map((key) => [key, 0])) as RunCounts;

const countsIn = weakMemo((runs: readonly Run[]): RunCounts => {
  const counts = { ...NO_RUNS, total: runs.length };
  for (const run of runs) {
    counts[run.state]++;
    if (isInferred(run)) counts.inferred++;
  }
  return counts;
});

export function countRuns(parts: readonly (readonly Run[])[]): RunCounts {
  const sum = { ...NO_RUNS };
  for (const counts of parts.map(countsIn)) for (const key of COUNTED) sum[key] += counts[key];
  return sum;
}

/** The denominator of a failure rate. Runs with no result count neither way. */
export const resultsIn = ({ failed, succeeded }: Pick<RunCounts, 'failed' | 'succeeded'>): number =>
  failed + succeeded;

export const endedIn = weakMemo((runs: readonly Run[]) => runs.filter(hasEnded));
export const passesIn = weakMemo((runs: readonly Run[]) => runs.filter(({ state }) => state === 'succeeded'));

type TextOf = (run: Run, context: Context) => string | undefined;
const KEPT_COLUMNS = 16;

/** Up to two distinct values of `textOf` among the runs, which is enough to tell whether it varies. */
const samplesIn = cached((context, runs: readonly Run[], textOf: TextOf) => {
  const texts = runs.flatMap((run) => textOf(run, context) ?? []);
  return [texts[0], texts.find((text) => text !== texts[0])].filter((text) => text !== undefined);
}, KEPT_COLUMNS);

export function varies(context: Context, parts: readonly (readonly Run[])[], textOf: TextOf): boolean {
  return new Set(parts.flatMap((runs) => samplesIn(context, runs, textOf))).size > 1;
}

/** The data for a strip of bars, one for each run, oldest first. */
export interface Strip {
  seqs: number[];
  /** Indexes into CELL_STATES. */
  states: number[];
  /** The indexes of the runs whose spec differs from that of the same cell's previous run in the strip. */
  newSpecs: number[];
  /** Durations, if the bars' heights should show them. */
  tooks?: (number | undefined)[];
}

/** The indexes at which a cell's spec changed. Empty if it changes so often that marks would say nothing. */
function specChangesIn(runs: readonly Run[]): number[] {
  const lastHashes = new Map<string, string>();
  const changes = runs.flatMap(({ id, specHash }, index) => {
    if (specHash === undefined) return [];
    const before = lastHashes.get(id) ?? specHash;
    lastHashes.set(id, specHash);
    return before === specHash ? [] : [index];
  });
  const repeats = runs.length - lastHashes.size;
  return changes.length > Math.max(2, repeats / 4) ? [] : changes;
}

export function stripOf(runs: readonly Run[]): Strip {
  return {
    seqs: runs.map(({ firstSeq }) => firstSeq),
    states: runs.map(({ state }) => stateRank(state)),
    newSpecs: specChangesIn(runs),
  };
}

export function lastOf(parts: readonly (readonly Run[])[], count: number): Run[] {
  let last: Run[] = [];
  for (let index = parts.length - 1; index >= 0 && last.length < count; index--)
    last = (parts[index] as readonly Run[]).slice(last.length - count).concat(last);
  return last;
}

/** A state that no item has is left out. */
export function countsByState<State extends string>(
  items: readonly { state: State }[],
): Partial<Record<State, number>> {
  const counts: Partial<Record<State, number>> = {};
  for (const { state } of items) counts[state] = (counts[state] ?? 0) + 1;
  return counts;
}

/** How many of the runs, which are oldest first, had begun by `seq`. */
export function countBegun(runs: readonly Run[], seq: number): number {
  return firstIndex(runs.length, (index) => (runs[index]?.firstSeq ?? 0) > seq);
}
