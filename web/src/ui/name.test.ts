import { expect, test } from 'vitest';
import { tellingFrom } from './name.tsx';

test.each([
  ['payments-reconciliation-shard-017', ['payments-reconciliation-shard-018', 'other'], '017'],
  ['payments-reconciliation-east-worker', ['payments-reconciliation-west-worker'], 'east-worker'],
  ['payments-reconciliation', ['payments-reconciliation-2'], 'ciliation'],
  ['gh-3f9a1c7e-0000', ['gh-4b1d2e8f-0000'], 'gh-3f9a1c7e-0000'],
])('%s beside %s keeps %s', (name, siblings, kept) => {
  expect(name.slice(tellingFrom(name, [name, ...siblings]))).toBe(kept);
});
