import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, rm, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, mergeTests, type Page } from '@playwright/test';
import { navigate, rows, signIn, test as withConsole } from '../support/console.ts';
import type { Stack } from './stack.ts';
import { test as withStack } from './test.ts';
import { startVault } from './vault.ts';

const test = mergeTests(withConsole, withStack);

interface Case {
  env: Record<string, string>;
  secrets?: string[];
  /** The secret that is the spec's identity. */
  identity?: string;
  isLeased?: boolean;
  argv?: string[];
}

function runCase(
  stack: Stack,
  id: string,
  { env, secrets = ['db-password'], identity, isLeased, argv }: Case,
) {
  const federated = {
    kind: 'federatedOidc',
    provider: 'github-actions',
    audience: 'sts.example',
    secretRef: identity,
  };
  return stack.runCell({
    id,
    argv: argv ?? ['/bin/true'],
    spec: { authority: { secretRefs: secrets }, ...(identity && { identity: federated }) },
    run: { secretDelivery: isLeased ? 'runtimeLeasedBroker' : 'env' },
    env,
  });
}

/** Runs each case as a cell of its name, and expects its one row on Secrets to read so. */
async function expectRows(page: Page, stack: Stack, cases: Record<string, [Case, RegExp]>) {
  for (const [id, [one, words]] of Object.entries(cases)) {
    await runCase(stack, id, one);
    await navigate(page, `/secrets?q=cell:${id}`);
    await expect(rows(page), id).toHaveText([words]);
  }
}

test.beforeEach(async ({ page, stack, launch }) => {
  await signIn(page, (await launch({ server: stack.url, token: stack.token })).link);
});

test('the failures of the environment broker', async ({ page, stack }) => {
  const env = { CELLOS_BROKER: 'env' };
  await expectRows(page, stack, {
    unset: [{ env }, /variable for the secret is not set: db-password \(CELLOS_SECRET_DB_PASSWORD\)/],
    empty: [{ env: { ...env, CELLOS_SECRET_DB_PASSWORD: '' } }, /value is empty: db-password/],
    'no-identity': [{ env, secrets: ['ROLE'], identity: 'ROLE' }, /ROLE \(CELLOS_SECRET_STS.EXAMPLE\)/],
    leased: [{ env, isLeased: true }, /runtimeLeasedBroker delivery, which this broker does not support/],
  });
});

test('the failures of the file broker', async ({ page, stack }) => {
  const at = (name: string) => ({
    env: { CELLOS_BROKER: 'file', CELLOS_SECRET_FILE_DB_PASSWORD: join(stack.home, name) },
  });
  await writeFile(join(stack.home, 'empty'), '\n');
  await writeFile(join(stack.home, 'binary'), Buffer.of(0xff, 0xfe));
  await symlink('empty', join(stack.home, 'link'));
  await mkdir(join(stack.home, 'folder'));
  await expectRows(page, stack, {
    unset: [
      { env: { CELLOS_BROKER: 'file' } },
      /file is not set: db-password \(CELLOS_SECRET_FILE_DB_PASSWORD\)/,
    ],
    absent: [at('absent'), /file does not exist: db-password \(\/.*\/absent\)/],
    empty: [at('empty'), /value is empty: db-password/],
    binary: [at('binary'), /file is not UTF-8 text: db-password/],
    link: [at('link'), /file is a symbolic link, which CellOS does not follow: db-password/],
    folder: [at('folder'), /file is a folder: db-password/],
  });
});

test('the failures of the OIDC broker, against a stand-in for GitHub', async ({ page, stack }) => {
  const github = createServer(({ url, socket }, reply) => {
    const status = Number(/\d+/.exec(url)[0]);
    if (status === 0) socket.destroy();
    else reply.writeHead(status).end('{"message":"no"}');
  });
  await once(github.listen(0, '127.0.0.1'), 'listening');
  const answering = (status: number) => ({
    CELLOS_BROKER: 'github-oidc',
    ACTIONS_ID_TOKEN_REQUEST_URL: `http://127.0.0.1:${github.address().port}/?status=${status}`,
    ACTIONS_ID_TOKEN_REQUEST_TOKEN: 'made-up',
  });
  const role = (env: object) => ({ env, secrets: ['ROLE'], identity: 'ROLE' });
  await expectRows(page, stack, {
    'no-permission': [
      role({ CELLOS_BROKER: 'github-oidc' }),
      /ROLE.*not a GitHub Actions job with “permissions: id-token: write”/,
    ],
    'no-token': [
      role({ ...answering(200), ACTIONS_ID_TOKEN_REQUEST_TOKEN: undefined }),
      /REQUEST_TOKEN is not set/,
    ],
    silent: [role(answering(0)), /did not answer in time, or could not be reached/],
    refused: [role(answering(403)), /refused the request: 403 Forbidden: {"message":"no"}/],
    broken: [role(answering(502)), /answered with an error: 502 Bad Gateway/],
    garbled: [role(answering(200)), /holds no token/],
  }).finally(() => github.close());
});

test('Vault’s spent, expired and locked-out credentials, and a lease that blames another secret', async ({
  page,
  stack,
}) => {
  const vault = await startVault(stack.home, ['API_KEY', 'ROLE']);
  try {
    const env = await vault.settingsFor('brokers');
    const leased = { env, isLeased: true, secrets: ['ROLE', 'API_KEY'], identity: 'ROLE' };
    await expectRows(page, stack, {
      'wrong-name': [
        { ...leased, secrets: ['ROLE', 'ABSENT'] },
        /^\s*failed\s*ABSENT.*no such secret: ABSENT/,
      ],
    });
    await vault.changeRole({ token_num_uses: 1 });
    await expectRows(page, stack, { 'one-shot': [leased, /the token was used up/] });

    await vault.changeRole({ token_num_uses: 0, token_ttl: '4s' });
    const argv = ['/bin/sh', '-c', 'touch running; while [ -e running ]; do sleep 0.05; done'];
    const ended = runCase(stack, 'expired', { ...leased, argv });
    await expect.poll(() => existsSync(join(stack.home, 'running')), { timeout: 30_000 }).toBe(true);
    await expect.poll(async () => (await vault.liveOwners()).size, { timeout: 30_000 }).toBe(0);
    await rm(join(stack.home, 'running'));
    await ended;
    await navigate(page, '/secrets?q=cell:expired');
    await expect(rows(page)).toHaveText([/^\s*token already dead\s*ROLE/]);

    await vault.destroySecretId(env.CELLOS_VAULT_SECRET_ID);
    const plain = { env, secrets: ['API_KEY'] };
    for (let login = 1; login <= 5; login++) await runCase(stack, `deploy-${login}`, plain);
    await expectRows(page, stack, {
      'deploy-6': [plain, /locked the role out after five refused logins \(inferred\)/],
    });
  } finally {
    await vault.stop();
  }
});
