import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

function ownMirror(): string {
  const list = ['indextargets', '--no-release-info', '--format', '$(REPO_URI)'];
  const sources = execFileSync('apt-get', list, { encoding: 'utf8' }).split('\n');
  const mirror = sources.find((address) => /\/debian(\.list)?\/?$/.test(address));
  if (!mirror) throw new Error('apt has no Debian mirror among its sources');
  return mirror;
}

/** Unpacks packages of any Debian release. It needs no root, and leaves the machine's own packages alone. */
export function unpackFromDebian(names: readonly string[], release: string, into: string): void {
  const cwd = mkdtempSync(join(tmpdir(), 'apt-'));
  const settings = Object.entries({
    'Dir::Etc::SourceList': join(cwd, 'sources.list'),
    'Dir::Etc::SourceParts': '/dev/null',
    'Dir::State::Lists': join(cwd, 'lists'),
    'Dir::Cache': cwd,
    'APT::Sandbox::User': userInfo().username,
  }).flatMap((setting) => ['-o', setting.join('=')]);
  const run = (command: string, ...args: string[]) => execFileSync(command, args, { cwd, stdio: 'inherit' });
  try {
    mkdirSync(join(cwd, 'lists'));
    writeFileSync(join(cwd, 'sources.list'), `deb [signed-by=${KEYRING}] ${ownMirror()} ${release} main\n`);
    run('apt-get', ...settings, '-qq', 'update');
    run('apt-get', ...settings, '-qq', 'download', ...names);
    mkdirSync(into, { recursive: true });
    for (const file of readdirSync(cwd)) if (file.endsWith('.deb')) run('dpkg-deb', '--extract', file, into);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
