import { afterEach, expect, test, vi } from 'vitest';
import { instantsOf } from './wall-time.ts';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['Europe/Berlin', '2026-10-25T02:30:00', ['2026-10-25T00:30', '2026-10-25T01:30']],
  ['Europe/Berlin', '2026-10-25T03:00:00', ['2026-10-25T02:00']],
  ['Europe/Berlin', '2026-03-29T02:30:00', ['2026-03-29T01:30']],
  ['Australia/Lord_Howe', '2026-04-05T01:45:00', ['2026-04-04T14:45', '2026-04-04T15:15']],
])('in %s, %s is %s', (zone, wallTime, instants) => {
  vi.stubEnv('TZ', zone);
  expect(instantsOf(wallTime).map((time) => new Date(time).toISOString().slice(0, 16))).toEqual(instants);
});
