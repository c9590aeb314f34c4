import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Allowance } from './allowance.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('the newest wish goes first, and one that is given up takes no token', async () => {
  const allowance = new Allowance({ burst: 1, intervalMs: 1000 });
  const granted: number[] = [];
  const wish = (wishedAt: number) => {
    const aborting = new AbortController();
    allowance.take({ signal: aborting.signal, wishedAt }).then(
      () => granted.push(wishedAt),
      () => {},
    );
    return aborting;
  };
  wish(0);
  await vi.advanceTimersByTimeAsync(0);
  wish(1);
  wish(2);
  wish(3).abort();
  await vi.advanceTimersByTimeAsync(1000);
  expect(granted).toEqual([0, 2]);
  await vi.advanceTimersByTimeAsync(1000);
  expect(granted).toEqual([0, 2, 1]);
});
