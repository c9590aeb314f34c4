import { expose } from 'comlink';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Packers } from './packers.ts';

test('helpers end as the work thins out, and start again when it comes back', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const living = new Set<MessagePort>();
  const packers = new Packers(() => {
    const { port1, port2 } = new MessageChannel();
    expose({ isReady: () => true, checkSignatures: () => [...living].indexOf(port1) }, port2);
    living.add(port1);
    const stop = () => {
      living.delete(port1);
      port1.close();
    };
    return { port: port1, death: new Promise(() => {}), stop };
  }, 3);
  const run = () => packers.run('checkSignatures', new Map(), []);
  const loadUntilAllWork = () =>
    vi.waitFor(async () => expect(await Promise.all([run(), run(), run()])).toEqual([0, 1, 2]));

  await run();
  expect(living.size).toBe(0);
  await loadUntilAllWork();

  // The signatures of a live stream are such a trickle.
  for (let second = 0; second < 5; second++) {
    await run();
    vi.advanceTimersByTime(1000);
  }
  expect(living.size).toBe(1);

  vi.advanceTimersByTime(3000);
  expect(living.size).toBe(0);
  await loadUntilAllWork();
  vi.runAllTimers();
});
