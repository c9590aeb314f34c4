import { afterEach, expect, test, vi } from 'vitest';
import { createGatherer } from './gather.ts';

afterEach(() => vi.useRealTimers());

test('those who ask together are served together, and nobody joins a group that has been served', () => {
  vi.useFakeTimers();
  const served: string[] = [];
  const gather = createGatherer<number>((key, askers) => served.push(`${key}: ${askers}`));
  for (const [asker, key] of ['a', 'a', 'b'].entries()) gather(key, asker);
  vi.advanceTimersByTime(100);
  gather('a', 3);
  vi.advanceTimersByTime(300);
  gather('a', 4);
  expect(served).toEqual(['a: 0,1', 'b: 2']);
  vi.runAllTimers();
  expect(served).toEqual(['a: 0,1', 'b: 2', 'a: 3,4']);
});
