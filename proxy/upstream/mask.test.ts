import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../e2e/support/seeded.ts';
import { createMask } from './mask.ts';

test('however a body is cut, the token is starred out and all else is unchanged', {
  tags: ['property'],
}, () => {
  const token = 'abab-abab-token';
  const part = fc.constantFrom(token, token.slice(0, -1), token.slice(1), 'ab', 'é', ' ');
  fc.assert(
    fc.property(fc.array(part), fc.infiniteStream(fc.integer({ min: 1, max: 40 })), (parts, sizes) => {
      const pieces = createMask(token).pieces();
      const out: Buffer[] = [];
      for (let rest = Buffer.from(parts.join('')); rest.length > 0; ) {
        const size = sizes.next().value;
        out.push(Buffer.from(pieces.next(rest.subarray(0, size))));
        rest = rest.subarray(size);
      }
      const expected = parts.join('').replaceAll(token, '*'.repeat(token.length));
      expect(String(Buffer.concat([...out, pieces.rest()]))).toBe(expected);
    }),
    seeded(1, 1000),
  );
});

test('a short token is hidden only where it is plainly the token', () => {
  expect(createMask('dev').text('dev.cellos.events, Bearer dev')).toBe('dev.cellos.events, Bearer ***');
});
