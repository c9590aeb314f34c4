import { afterEach, expect, test, vi } from 'vitest';
import { Changes } from './changes.ts';

afterEach(() => void vi.useRealTimers());

test('the page waits out a flood, but hears at once of a new stage', async () => {
  vi.useFakeTimers();
  const changes = new Changes();
  const startedAt = Date.now();
  let stage = 'listing';
  const intake = () => ({ received: 100 * (Date.now() - startedAt), stage });
  await changes.after(0, intake);
  await vi.advanceTimersByTimeAsync(50);

  const heard = vi.fn();
  void changes.after(0, intake).then(heard);
  await vi.advanceTimersByTimeAsync(500);
  expect(heard).not.toHaveBeenCalled();
  stage = 'listed';
  await vi.advanceTimersByTimeAsync(50);
  expect(heard).toHaveBeenCalledOnce();
});
