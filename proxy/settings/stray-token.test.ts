import { expect, test } from 'vitest';
import { folderWith } from '../testing/rig.ts';
import { parseFlags } from './flags.ts';
import { resolveSettings } from './settings.ts';

function resolve(named: string, args: string[], env = {}) {
  const HOME = folderWith({ '.cellos/config': `server_url = "${named}"\napi_token = "s3cret"\n` });
  return resolveSettings(parseFlags(args), { HOME, ...env });
}

test.each([
  ['https://me:pw@file.test', ['--server', 'https://other.test'], {}, 'https://file.test'],
  ['https://other.test:8443', [], { CELLCTL_SERVER: 'https://other.test' }, 'https://other.test:8443'],
  ['not an address', ['--server', 'https://other.test'], {}, 'another server'],
])('the token of a file that names %s still goes elsewhere, with a warning', (named, args, env, said) => {
  const { server, warnings } = resolve(named, args, env);
  expect(server).toMatchObject({ address: 'https://other.test', token: 's3cret' });
  expect(warnings).toEqual([
    expect.stringContaining(`goes to https://other.test, though that file names ${said}.`),
  ]);
  expect(warnings[0]).not.toContain('s3cret');
});

test.each([
  ['https://FILE.test:443/', ['--server', 'https://file.test']],
  ['https://file.test', ['--server', 'https://other.test', '--token', 'own']],
  ['https://file.test', []],
  ['', ['--server', 'https://other.test']],
])('no warning for a file that names "%s", with %j', (named, args) => {
  expect(resolve(named, args).warnings).toEqual([]);
});
