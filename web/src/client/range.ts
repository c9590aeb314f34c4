import { useDebouncedValue } from '@mantine/hooks';
import type { RangeQuestion } from '../engine/answers/overview/overview.ts';
import { EVERYTHING, type Query, term } from '../engine/query/tree.ts';
import { useAt } from './address.ts';
import { isRangeName, USUAL_RANGE } from './history-request.ts';
import { useStatus } from './status.ts';
import { useAnswer } from './use-answer.ts';

const UNIT_MS: Record<string, number> = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const MANY_EVENTS = 200_000;
const REST_MS = 1000;

export interface Range extends RangeQuestion {
  /** As in the address: `1d` or `all`. */
  name: string;
  /** For a query that keeps to it. */
  term: Query;
}

/** The range that `text` names, or else the usual one: a day, or all of a file. */
export function useRange(text = ''): Range {
  const usual = useStatus(({ connection }) => (connection === 'file' ? 'all' : USUAL_RANGE));
  const name = isRangeName(text) ? text : usual;
  const rangeMs = name === 'all' ? undefined : Number.parseInt(name, 10) * (UNIT_MS[name.slice(-1)] ?? 0);
  return { name, rangeMs, term: rangeMs === undefined ? EVERYTHING : term('time', `>=-${name}`) };
}

/** False while someone steps through the past of a large fleet, where each count would hold up the next step. */
function useHasComeToRest(): boolean {
  const at = useAt();
  const isLarge = useStatus(({ events }) => events > MANY_EVENTS);
  const [restingAt] = useDebouncedValue(at, REST_MS);
  return !isLarge || at === undefined || at === restingAt;
}

/** How many incidents of the usual range are not over. */
export function useFailingNow(): number {
  const { rangeMs } = useRange();
  return useAnswer('failingNow', useHasComeToRest() ? { rangeMs } : null, { isBackground: true }).answer ?? 0;
}
