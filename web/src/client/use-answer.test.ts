// @vitest-environment happy-dom
import { QueryClientProvider } from '@tanstack/react-query';
import { renderHook } from '@testing-library/react';
import { createElement } from 'react';
import { afterEach, expect, test, vi } from 'vitest';
import { queryClient } from './query-client.ts';
import { useAnswer } from './use-answer.ts';

const engine = vi.hoisted(() => ({ ask: vi.fn() }));
vi.mock('./engine.ts', () => ({ engine }));

afterEach(() => void vi.useRealTimers());

test.each([
  [10, 800],
  [100, 3000],
  [2000, 15_000],
])('a background answer that took %i ms rests for %i ms', async (tookMs, restMs) => {
  vi.useFakeTimers();
  const askedAt = [];
  engine.ask.mockImplementation(() => {
    askedAt.push(Date.now());
    return new Promise((answer) => setTimeout(answer, tookMs, 1));
  });
  const wrapper = ({ children }) => createElement(QueryClientProvider, { client: queryClient }, children);
  const { unmount } = renderHook(() => useAnswer('failingNow', { rangeMs: tookMs }, { isBackground: true }), {
    wrapper,
  });
  await vi.advanceTimersByTimeAsync(20_000);
  unmount();
  // Each asking also waits for a paint.
  expect(askedAt[1] - askedAt[0] - tookMs - restMs).toSatisfy((lateMs) => lateMs >= 0 && lateMs <= 200);
});
