import type { Run } from '../../../cellos/runs/run.ts';

type Order = (a: Run, b: Run) => number;

const sorted = new WeakMap<readonly Run[], { key: string; runs: Run[] }>();

function sortedPart(part: readonly Run[], order: Order, key: string): Run[] {
  const kept = sorted.get(part);
  if (kept?.key === key) return kept.runs;
  const runs = part.toSorted(order);
  // The duration of a run that goes on changes with no event.
  if (!part.some(({ state }) => state === 'running')) sorted.set(part, { key, runs });
  return runs;
}

/**
 * Some runs among which are the first `count` in the order that `key` names. Each part is sorted
 * once, so a new event costs a look at the head of each, not at every run.
 */
export function leadersOf(
  parts: readonly (readonly Run[])[],
  order: Order,
  key: string,
  count: number,
): Run[] {
  return parts
    .map((part) => sortedPart(part, order, key))
    .filter(({ length }) => length > 0)
    .sort((a, b) => order(a[0] as Run, b[0] as Run))
    .slice(0, count)
    .flatMap((runs, rank) => runs.slice(0, count - rank));
}
