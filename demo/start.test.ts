import { afterEach, expect, test, vi } from 'vitest';
import { startDemo } from './start.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test.each([
  ['0', false],
  ['50', true],
])('with a rate of %s in the environment, movement is %s', async (rate, moves) => {
  vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] });
  vi.stubEnv('CELLCTL_WEBUI_DEMO_RATE', rate);
  const demo = await startDemo({ cells: 0 });
  const before = demo.lastSeq();
  vi.advanceTimersByTime(5000);
  expect(demo.lastSeq() > before).toBe(moves);
  await demo.close();
  expect(vi.getTimerCount()).toBe(0);
});

test('a setting that is no number is named', async () => {
  vi.stubEnv('CELLCTL_WEBUI_DEMO_CELLS', 'many');
  await expect(startDemo()).rejects.toThrow('CELLCTL_WEBUI_DEMO_CELLS must be a number');
});
