import { readFileSync } from 'node:fs';
import { expect, mergeTests } from '@playwright/test';
import { navigate, rows, signIn, test as withConsole } from '../support/console.ts';
import { fixturePath } from '../support/fixtures.ts';
import { contentsOf } from './contents.ts';
import { test as withStack } from './test.ts';
import { runVault } from './vault-scenarios.ts';

const test = mergeTests(withConsole, withStack);

test('what the page says of each revocation is what Vault says of the token', async ({
  page,
  stack,
  launch,
}) => {
  const { lines, liveTokens } = await runVault(stack);
  expect(contentsOf(lines)).toEqual(contentsOf(readFileSync(fixturePath('vault.jsonl'), 'utf8')));

  await signIn(page, (await launch({ server: stack.url, token: stack.token })).link);
  for (const [cell, words, isLive] of [
    ['leased-identity', /^\s*revoked(?!,)/, false],
    ['env-identity', /^\s*revoked, may still work/, true],
    ['leased-unrevoked', /^\s*no revocation seen.*Vault is sealed/, true],
  ] as const) {
    await navigate(page, `/secrets?q=cell:${cell}`);
    await expect(rows(page)).toHaveText([words]);
    expect(liveTokens.has(cell), cell).toBe(isLive);
  }
});
