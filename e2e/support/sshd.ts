import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { findOnPath, freePort } from './machine.ts';

export const SSHD = findOnPath('ssh') && findOnPath('sshd', ['/usr/sbin']);

type Stoppable = { stop(): Promise<void> };
export type Sshd = Stoppable & { tunnel(localPort: number, target: string): Promise<Stoppable> };

/** A real sshd on loopback that knows one throwaway key and runs no command. */
export async function startSshd(): Promise<Sshd> {
  const folder = mkdtempSync(join(tmpdir(), 'webui-ssh-'));
  const [hostKey, userKey, knownHosts] = [join(folder, 'host'), join(folder, 'user'), join(folder, 'known')];
  for (const key of [hostKey, userKey])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  const port = await freePort();
  writeFileSync(knownHosts, `[127.0.0.1]:${port} ${readFileSync(`${hostKey}.pub`, 'utf8')}`);
  // As root, sshd wants the empty folder that its service would have made.
  if (process.platform === 'linux' && process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true });

  const serverOptions = asFlags({
    ListenAddress: `127.0.0.1:${port}`,
    HostKey: hostKey,
    AuthorizedKeysFile: `${userKey}.pub`,
    AuthenticationMethods: 'publickey',
    MaxSessions: '0',
    StrictModes: 'no',
    PidFile: 'none',
  });
  const server = await run(
    SSHD ?? 'sshd',
    ['-D', '-e', '-f', '/dev/null', ...serverOptions],
    'Server listening',
  );

  const clientOptions = asFlags({
    HostName: '127.0.0.1',
    Port: String(port),
    User: userInfo().username,
    IdentityFile: userKey,
    IdentitiesOnly: 'yes',
    IdentityAgent: 'none',
    UserKnownHostsFile: knownHosts,
    BatchMode: 'yes',
    ExitOnForwardFailure: 'yes',
  });
  const tunnels: Stoppable[] = [];
  return {
    async tunnel(localPort, target) {
      const args = ['-v', '-N', '-F', 'none', ...clientOptions, '-L', `${localPort}:${target}`, 'remote'];
      const tunnel = await run('ssh', args, 'Entering interactive session');
      tunnels.push(tunnel);
      return tunnel;
    },
    async stop() {
      await Promise.all([...tunnels, server].map(({ stop }) => stop()));
      rmSync(folder, { recursive: true });
    },
  };
}

function asFlags(options: Record<string, string>): string[] {
  return Object.entries(options).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
}

/** Resolves once the program has logged `readyText`. */
function run(program: string, args: string[], readyText: string): Promise<Stoppable> {
  const child: ChildProcess = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  async function stop(): Promise<void> {
    child.kill('SIGKILL');
    await exited;
  }
  return new Promise((resolve, reject) => {
    let log = '';
    child.stderr?.on('data', (text) => {
      log += text;
      if (log.includes(readyText)) resolve({ stop });
    });
    exited.then(() => reject(new Error(`${program} ended before it was ready:\n${log}`)), reject);
  });
}
