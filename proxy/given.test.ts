import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixturePath } from '../e2e/support/fixtures.ts';
import { BUILT_CLI, isolatedEnv } from '../e2e/support/proxy.ts';
import { createClient } from './testing/client.ts';
import { folderWith, signedInProxy } from './testing/rig.ts';

const JWK = { kty: 'OKP', crv: 'Ed25519', x: 'A'.repeat(43), kid: 'ci' };
const KEYS = fixturePath('real-fleet/keys.json');

test.each(['port', 'socket'])(
  'on the %s, only the named files are served, and only after signing in',
  async (listener) => {
    const folder = folderWith({ 'a.jsonl': 'first', 'b.html': '<script>', empty: '', other: 'private' });
    const args = ['a.jsonl', 'b.html', 'empty'].map((name) => join(folder, name));
    const { proxy, client } = await signedInProxy({ args, token: undefined }, listener);
    expect(proxy.stdout()).toContain('Files   a.jsonl, b.html, empty');
    expect(JSON.parse((await client.send('/console/given')).body)).toEqual({
      files: ['a.jsonl', 'b.html', 'empty'],
      requiresSignatures: false,
    });
    expect(await client.send('/console/files/0')).toMatchObject({ status: 200, body: 'first' });
    expect(await client.send('/console/files/2')).toMatchObject({ status: 200, body: '' });
    expect((await client.send('/console/files/1')).headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-security-policy': expect.stringContaining('sandbox'),
    });
    for (const path of ['3', '-1', '00', 'other', 'length', '0/../other', `..%2f${folder}/other`])
      expect((await client.send(`/console/files/${path}`)).status, path).toBe(404);
    expect((await client.send('/v1/cells')).status).toBe(404);
    expect((await createClient({ port: proxy.port }).send('/console/files/0')).status).toBe(401);
    rmSync(args[0]);
    expect((await client.send('/console/files/0')).body).toContain('a.jsonl can no longer be read');
  },
);

test('keys come from the flag, or else from the variable', async () => {
  for (const options of [
    { args: ['--keys', KEYS], env: { CELLOS_EVENT_VERIFY_KEYS_PATH: '/missing' } },
    { args: [], env: { CELLOS_EVENT_VERIFY_KEYS_PATH: KEYS } },
  ]) {
    const { client } = await signedInProxy({
      ...options,
      args: [...options.args, '--require-signatures', KEYS],
    });
    expect(JSON.parse((await client.send('/console/given')).body)).toMatchObject({
      keys: { name: 'keys.json', text: expect.stringContaining('ci-2026') },
      requiresSignatures: true,
    });
  }
});

test.each([
  [['missing.jsonl'], 1, 'cannot read missing.jsonl: it does not exist'],
  [['.'], 1, 'cannot read .: it is a folder'],
  [['-'], 1, 'cannot read standard input: it is empty'],
  [['-', '-'], 1, 'give - once'],
  [['--keys', 'jwk.json'], 3, 'it is a JSON Web Key (JWK), and should be JSON of the form {"<key id>"'],
  [['--keys', 'set.json'], 3, 'it is a JWK set, and should be'],
  [['--keys', 'key.pem'], 3, 'it is in PEM form, and should be'],
  [['--demo', 'weak.json'], 1, 'To open a file, leave out --demo'],
  [['--keys', 'missing.json'], 3, 'cannot read missing.json: it does not exist'],
  [['--keys', 'weak.json'], 3, 'cannot use the keys in weak.json: the key "k" is a weak one'],
])('%s exits %i', (args, code, message) => {
  const cwd = folderWith({
    'weak.json': `{"k":"${'A'.repeat(43)}"}`,
    'jwk.json': JSON.stringify(JWK),
    'set.json': JSON.stringify({ keys: [JWK] }),
    'key.pem': '-----BEGIN PUBLIC KEY-----\n',
  });
  const [program, ...lead] = BUILT_CLI;
  const { status, stderr } = spawnSync(program, [...lead, ...args], {
    cwd,
    env: isolatedEnv(cwd),
    encoding: 'utf8',
    timeout: 10_000,
  });
  expect(stderr).toContain(message);
  expect(status).toBe(code);
});

const piped = (script: string) => ({
  command: ['bash', '-c', `exec "$@" ${script}`, 'bash', ...BUILT_CLI],
  token: undefined,
});

test.each([
  ['standard input', '- < <(printf history)'],
  ['a named pipe', '<(printf history)'],
])('%s is read once, and served to each tab', async (_, script) => {
  const { client } = await signedInProxy(piped(script));
  for (let tab = 0; tab < 2; tab++) expect((await client.send('/console/files/0')).body).toBe('history');
});

test('a pipe that is not asked for is mentioned', async () => {
  const { proxy } = await signedInProxy(piped('< <(printf history)'));
  await expect.poll(proxy.stderr).toContain('run cellctl-webui -');
});
