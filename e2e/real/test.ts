import { test as base } from '@playwright/test';
import { isSkippedFor } from '../support/machine.ts';
import { whatIsMissing } from './programs.ts';
import { type Stack, startStack } from './stack.ts';

/** Gives each test a fresh real stack, and skips it with the reason when a program is missing. */
export const test = base.extend<{ stack: Stack }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  stack: async ({}, use) => {
    const missing = whatIsMissing();
    base.skip(isSkippedFor(missing), missing);
    const stack = await startStack();
    await use(stack);
    await stack.stop();
  },
});
