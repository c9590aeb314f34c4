import { firstIndex } from '../../../lib/sorted.ts';
import type { Count } from './tally.ts';

interface Bin {
  count: number;
  failed: number;
  /** The least and the greatest number in it. Undefined if it is empty. */
  range: [number, number] | undefined;
}

export interface Spread {
  /** Bins of one width from `start`. If `hasTail`, the last takes all that is greater. */
  start: number;
  width: number;
  bins: Bin[];
  hasTail: boolean;
  percentiles: Record<'min' | 'p50' | 'p90' | 'p95' | 'p99' | 'max', number>;
  /** How many values were not numbers. */
  others: number;
}

const MOST_BINS = 40;
/** A decimal number, but not an id such as `007`, nor a number too long for a double. */
const NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]?\d\d?)?$/i;

export const isNumber = (value: string): boolean => NUMBER.test(value);

/** The least of 1, 2 or 5 times a power of ten that is not below `least`. */
function roundWidth(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5].map((times) => times * power).find((width) => width >= least) ?? 10 * power;
}

/** Percentiles are by nearest rank, so each is a value that was seen. There must be a number among the counts. */
export function spreadOf(counts: Iterable<Count>): Spread {
  const points: { number: number; count: number; failed: number }[] = [];
  let others = 0;
  for (const { value, count, failed } of counts) {
    if (isNumber(value)) points.push({ number: Number(value), count, failed });
    else others += count;
  }
  points.sort((a, b) => a.number - b.number);
  let total = 0;
  const ranks = points.map(({ count }) => {
    total += count;
    return total;
  });
  const at = (percent: number): number =>
    points[firstIndex(ranks.length, (place) => (ranks[place] as number) * 100 >= percent * total)]?.number ??
    0;
  const [min, p99, max] = [at(0), at(99), at(100)];

  // Outliers would squeeze all other values into one bin.
  const end = p99 > min && max - min > 2 * (p99 - min) ? p99 : max;
  const least = (end - min) / (MOST_BINS - 1) || 1;
  const width = roundWidth(
    points.every(({ number }) => Number.isInteger(number)) ? Math.max(1, least) : least,
  );
  const start = Math.floor(min / width) * width;
  const binOf = (number: number): number => Math.max(0, Math.floor((number - start) / width));
  const hasTail = binOf(max) > binOf(end);
  const length = binOf(end) + 1 + Number(hasTail);
  const bins = Array.from({ length }, (): Bin => ({ count: 0, failed: 0, range: undefined }));
  for (const { number, count, failed } of points) {
    const bin = bins[Math.min(length - 1, binOf(number))] as Bin;
    bin.count += count;
    bin.failed += failed;
    bin.range = [bin.range?.[0] ?? number, number];
  }
  const percentiles = { min, p50: at(50), p90: at(90), p95: at(95), p99, max };
  return { start, width, bins, hasTail, percentiles, others };
}
