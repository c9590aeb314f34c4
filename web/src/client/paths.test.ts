import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../e2e/support/seeded.ts';
import { addressOf, cellPath } from './paths.ts';

test.each([
  ['/runs?q=a&at=5', { at: undefined, by: 'cell' }, '/runs?q=a&by=cell'],
  ['/runs?q=a', { q: '' }, '/runs'],
  ['/runs', { explain: true, q: 'state:failed' }, '/runs?explain&q=state:failed'],
  ['/runs?explain', { at: 0 }, '/runs?explain&at=0'],
  ['/events?q=why?&event=3', { at: 9 }, '/events?q=why%3F&event=3&at=9'],
])('%s with %j is %s', (path, params, address) => {
  expect(addressOf(path, params)).toBe(address);
});

test('any id and any filter come back from an address as they were', { tags: ['property'] }, () => {
  const text = fc.oneof(
    fc.constantFrom('.', '..', 'a=', '=&', '%3A'),
    fc.string({ unit: 'binary', minLength: 1 }),
  );
  fc.assert(
    fc.property(text, text, (id, q) => {
      const { pathname, searchParams } = new URL(addressOf(cellPath(id), { q }), 'http://localhost');
      const named = searchParams.get('id') ?? decodeURIComponent(pathname.slice('/cells/'.length));
      expect([named, searchParams.get('q')]).toEqual([id, q]);
    }),
    seeded(1),
  );
});
