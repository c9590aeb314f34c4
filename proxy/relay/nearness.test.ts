import { EventEmitter } from 'node:events';
import { afterEach, expect, test, vi } from 'vitest';
import { probeNearness } from './nearness.ts';

afterEach(() => void vi.useRealTimers());

test.each([
  [[1], true, 1],
  [[90, 30, 2], true, 3],
  [[50], false, 8],
])('answers after %j ms mean near is %s, after %d pings', (delays, expected, pings) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
  let sent = 0;
  const browser = Object.assign(new EventEmitter(), {
    ping(data) {
      // The answer to a heartbeat, which must not pass for the probe's.
      browser.emit('pong', Buffer.alloc(0));
      setTimeout(() => browser.emit('pong', Buffer.from(data)), delays[sent++ % delays.length]);
    },
  });
  const isNear = probeNearness(browser);
  expect(isNear()).toBe(false);
  vi.runAllTimers();
  expect([isNear(), sent]).toEqual([expected, pings]);
});
