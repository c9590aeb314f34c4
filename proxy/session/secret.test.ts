import { timingSafeEqual } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { createLinks } from './links.ts';

vi.mock('node:crypto', { spy: true });

test("a link's token is 32 random bytes, and is compared in constant time", () => {
  const links = createLinks(() => {});
  const token = links.current();
  expect(Buffer.from(token, 'base64url')).toHaveLength(32);

  const guess = '!'.repeat(token.length);
  expect(links.redeem(guess)).toBe(false);
  expect(timingSafeEqual).toHaveBeenCalledWith(Buffer.from(guess), Buffer.from(token));
});
