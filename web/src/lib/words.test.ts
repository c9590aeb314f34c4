import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { timeOf } from '../cellos/json.ts';
import { duration, exactDuration, shellWord } from './words.ts';

test.each([
  [0, '0 ms'],
  [999.7, '1 s'],
  [4100, '4.1 s'],
  [59_700, '1 min'],
  [95_000, '1 min 35 s'],
  [3_900_000, '1 h 5 min'],
  [295_200_000, '3 days 10 h'],
  [864_000_000, '10 days'],
])('%d ms is %s', (milliseconds, words) => {
  expect(duration(milliseconds)).toBe(words);
});

test.each([
  [999, '999 ms'],
  [4123, '4.123 s'],
  [60_000, '1 min'],
  [295_385_120, '82 h 3 min 5.12 s'],
])('%d ms is exactly %s', (milliseconds, words) => {
  expect(exactDuration(milliseconds)).toBe(words);
});

test.each(['7', '2026-13-01T00:00:00Z', '3f2b8c1e-0000-4000-8000-000000000001', 1e12, null])(
  '%j is no time',
  (value) => {
    expect(timeOf(value)).toBeUndefined();
  },
);

test.skipIf(process.platform === 'win32')('a shell reads a quoted word back as it was', () => {
  const words = ['plain', '', "it's", '$(echo no) `echo no` $HOME', 'a b\nc', '~', '*', 'a;b#c', '\\'];
  const printed = execFileSync('sh', ['-c', `printf '%s|' ${words.map(shellWord).join(' ')}`], {
    encoding: 'utf8',
  });
  expect(printed).toBe(`${words.join('|')}|`);
});
