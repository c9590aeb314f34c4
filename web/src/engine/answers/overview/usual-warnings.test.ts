import { expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { fileContextOf, storeOf } from '../../testing/contexts.ts';
import { usualWarnings } from './usual-warnings.ts';

const usualAmong = (length: number, isStub: (n: number) => boolean) => {
  const runs = Array.from({ length }, (_, n) =>
    runEvents({ cellId: `c${n}`, at: n * 60_000, stub: isStub(n) }),
  );
  return usualWarnings(fileContextOf(storeOf(runs.flat()))).texts.join();
};

test('a warning is usual only if many runs have it, and none that was read lacks it', () => {
  expect(usualAmong(100, () => true)).toContain('no boot digests');
  expect(usualAmong(100, (n) => n < 90)).not.toContain('no boot digests');
  expect(usualAmong(5, () => true)).toBe('');
});
