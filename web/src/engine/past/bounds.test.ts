import { expect, test } from 'vitest';
import { boundsOf } from './bounds.ts';

const DAY = Date.UTC(2026, 11, 1);
const FRAME = { now: DAY, isUtc: true };

test.each([
  ['time:2026-12-01 failed', DAY, DAY + 86_399_999],
  ['time:>2026-11-30 time:<2026-12-02', DAY, DAY + 86_399_999],
  ['time:-1h', DAY - 3_599_999, Infinity],
  ['time:2026-12-01T00:00 OR time:<-1s', -Infinity, DAY + 59_999],
  ['time:2026-12-01 OR failed', -Infinity, Infinity],
  ['-time:2026-12-01', -Infinity, Infinity],
  ['time:17:49', -Infinity, Infinity],
])('the times of %s', (q, from, to) => expect(boundsOf(q, FRAME).times).toEqual({ from, to }));

test('the positions of a query', () => {
  expect(boundsOf('seq:>10.5 (seq:<20 OR seq:30..40)', FRAME).seqs).toEqual({ from: 11, to: 40 });
});
