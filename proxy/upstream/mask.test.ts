import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../e2e/support/seeded.ts';
import { createMask } from './mask.ts';

test('however a body is cut, the token is starred out and all else is unchanged', {
  tags: ['property'],
}, async () => {
  const token = 'abab-abab-token';
  const part = fc.constantFrom(token, token.slice(0, -1), token.slice(1), 'ab', 'é', ' ');
  await fc.assert(
    fc.asyncProperty(
      fc.array(part),
      fc.infiniteStream(fc.integer({ min: 1, max: 40 })),
      async (parts, sizes) => {
        const pieces: Buffer[] = [];
        for (let rest = Buffer.from(parts.join('')); rest.length > 0; ) {
          const size = sizes.next().value;
          pieces.push(rest.subarray(0, size));
          rest = rest.subarray(size);
        }
        const expected = parts.join('').replaceAll(token, '*'.repeat(token.length));
        expect(await text(Readable.from(pieces).pipe(createMask(token).stream()))).toBe(expected);
      },
    ),
    seeded(1, 1000),
  );
});

test('a short token is hidden only where it is plainly the token', () => {
  expect(createMask('dev').text('dev.cellos.events, Bearer dev')).toBe('dev.cellos.events, Bearer ***');
});
