import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import type { Stack } from './stack.ts';
import { startVault, type Vault } from './vault.ts';

const DELIVERIES = { env: 'env', leased: 'runtimeLeasedBroker' } as const;
const TIMEOUT_MS = '500';

interface Case {
  id: string;
  delivery: keyof typeof DELIVERIES;
  secret?: string;
  /** Only a spec's `identity` has its grant and its revocation reported. */
  isIdentity?: boolean;
  argv?: string[];
  env?: Record<string, string>;
}

async function prepare(
  stack: Stack,
  vault: Vault,
  { id, delivery, secret = 'API_KEY', isIdentity, argv, env }: Case,
) {
  const settings = await vault.settingsFor(id);
  const identity = { kind: 'federatedOidc', provider: 'github-actions', audience: secret, secretRef: secret };
  const run = () =>
    stack.runCell({
      id,
      argv: argv ?? ['/bin/true'],
      spec: { authority: { secretRefs: [secret] }, ...(isIdentity && { identity }) },
      run: { secretDelivery: DELIVERIES[delivery] },
      env: { ...settings, ...env },
    });
  return { run, secretId: settings.CELLOS_VAULT_SECRET_ID };
}

/** Seals Vault while a cell runs, so that its lease cannot be revoked. */
async function runIntoSeal(stack: Stack, vault: Vault) {
  const argv = ['/bin/sh', '-c', 'touch running; while [ -e running ]; do sleep 0.05; done'];
  const ended = (
    await prepare(stack, vault, { id: 'leased-unrevoked', delivery: 'leased', isIdentity: true, argv })
  ).run();
  await expect.poll(() => existsSync(join(stack.home, 'running')), { timeout: 30_000 }).toBe(true);
  await vault.seal();
  await rm(join(stack.home, 'running'));
  await ended;
  await vault.unseal();
}

/** Runs the real supervisor against a real Vault. Gives the stream, and the cells whose tokens Vault still honours. */
export async function runVault(stack: Stack): Promise<{ lines: string; liveTokens: Set<string> }> {
  const vault = await startVault(stack.home, ['API_KEY', 'FORBIDDEN']);
  const inBothModes = (name: string, more: Partial<Case> = {}) =>
    Promise.all(
      (['env', 'leased'] as const).map((delivery) =>
        prepare(stack, vault, { id: `${delivery}-${name}`, delivery, ...more }),
      ),
    );
  const runAll = async (cells: { run(): Promise<unknown> }[]) => {
    for (const { run } of cells) await run();
  };
  try {
    await runAll(await inBothModes('plain'));
    await runAll(await inBothModes('identity', { isIdentity: true }));
    await runAll(await inBothModes('missing', { secret: 'ABSENT' }));
    await runAll(await inBothModes('missing-identity', { secret: 'ABSENT_TOO', isIdentity: true }));
    await runAll(await inBothModes('denied', { secret: 'FORBIDDEN' }));

    const refused = await inBothModes('refused');
    for (const { secretId } of refused) await vault.destroySecretId(secretId);
    await runAll(refused);

    const [hung, sealed] = [
      await inBothModes('hung', { env: { CELLOS_VAULT_TIMEOUT_MS: TIMEOUT_MS } }),
      await inBothModes('sealed'),
    ];
    vault.hang();
    await runAll(hung).finally(vault.resume);
    await vault.seal();
    await runAll(sealed).finally(vault.unseal);
    await runIntoSeal(stack, vault);

    // The port differs from one recording to the next.
    const lines = (await stack.lines()).replaceAll(vault.address, '127.0.0.1:8200');
    return { lines, liveTokens: await vault.liveOwners() };
  } finally {
    await vault.stop();
  }
}
