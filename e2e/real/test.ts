import { test as base } from '@playwright/test';
import { isSkippedFor } from '../support/machine.ts';
import type { BrokerOptions } from './broker.ts';
import { whatIsMissing } from './programs.ts';
import { type Stack, startStack } from './stack.ts';

/** Gives each test a fresh real stack, and skips it with the reason when a program is missing. */
export const test = base.extend<{ broker: BrokerOptions; stack: Stack }>({
  broker: [{}, { option: true }],
  stack: async ({ broker }, use) => {
    const missing = whatIsMissing();
    base.skip(isSkippedFor(missing), missing);
    const stack = await startStack(broker);
    await use(stack);
    await stack.stop();
  },
});
