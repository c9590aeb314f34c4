import { type ContractServer, testContract } from '../support/contract.ts';
import { test } from './test.ts';

testContract(
  test.extend<{ server: ContractServer }>({
    server: ({ stack, broker }, use) =>
      use({
        ...stack,
        waitsForSince: broker.age !== 'old',
        createFormation: stack.apply,
        trim: (firstSeqKept) => stack.purge(firstSeqKept - 1),
        restart: () => stack.killServer().then(stack.startServer),
        loseBroker: stack.killBroker,
        regainBroker: stack.startBroker,
      }),
  }),
);
