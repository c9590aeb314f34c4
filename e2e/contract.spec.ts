import { test } from '@playwright/test';
import { type ContractServer, testContract } from './support/contract.ts';
import { startFaultyServer } from './support/faulty-server.ts';

testContract(
  test.extend<{ server: ContractServer }>({
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    server: async ({}, use) => {
      const server = await startFaultyServer();
      await use({
        ...server,
        waitsForSince: server.broker.waitsForSince,
        restart: () => server.stop().then(server.start),
        limitConsumers: (most) => Object.assign(server.broker, { maxConsumers: most }),
        consumers: () => server.broker.consumers,
      });
      await server.close();
    },
  }),
);
