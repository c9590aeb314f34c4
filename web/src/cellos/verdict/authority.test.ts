import { expect, test } from 'vitest';
import { readEvent } from '../event.ts';
import { authorityRemarks } from './authority.ts';

const remarksOn = (...events: object[]) =>
  authorityRemarks(events.map((event, index) => ({ seq: index + 1, event: readEvent(event) })));
const chain = (last: string) => ({
  source: `principal://operator/alice/delegate/bot/delegate/sub?scope=tool:get&scope=${last}`,
});

test('a widened scope warns once, at the first event that shows it', () => {
  expect(remarksOn(chain('tool:get'))).toEqual([]);
  expect(remarksOn(chain('tool:get'), chain('tool:apply'), chain('tool:apply'))).toEqual([
    {
      tone: 'warn',
      seq: 2,
      text: 'Its chain widens a scope: sub holds tool:apply, which its authoriser bot lacks.',
    },
  ]);
});

test('an expired token is one warning, however many events used it', () => {
  const at = (seconds: number) => ({
    time: new Date(seconds * 1000).toISOString(),
    authclaims: '{"exp":100}',
  });
  expect(remarksOn(at(90), at(160), at(900))).toEqual([
    { tone: 'warn', seq: 2, text: 'Forbidden claims. Used outside its lifetime: 1 min after it expired.' },
  ]);
});
