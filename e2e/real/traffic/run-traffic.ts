import { execFile, spawnSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CACHE } from '../programs.ts';

const PATH = '/usr/sbin:/usr/bin:/sbin:/bin';
// With a PID namespace, all that the test started ends when its first process does.
const NAMESPACES = ['--user', '--map-root-user', '--net', '--mount', '--pid', '--kill-child', '--mount-proc'];

/** Why this machine cannot run the traffic scenarios, if it cannot. */
export function whyNoTraffic(): string | undefined {
  const probe = 'ip link add one type veth peer name two && nft add table inet probe';
  const { status, stderr, error } = spawnSync('unshare', [...NAMESPACES, 'sh', '-c', probe], {
    env: { PATH },
    encoding: 'utf8',
  });
  return status === 0 ? undefined : `needs nftables, iproute2 and user namespaces: ${error ?? stderr.trim()}`;
}

/** Runs the real supervisor with rules and proxies, in namespaces with no way out. Returns the stream's events. */
export async function runTraffic(part: 'traffic' | 'dnssec'): Promise<string> {
  const home = await mkdtemp(join(tmpdir(), 'cellos-'));
  const inside = fileURLToPath(new URL('inside.ts', import.meta.url));
  const node = [process.execPath, '--import', import.meta.resolve('tsx')];
  try {
    const env = {
      PATH: `${PATH}:${process.env.PATH}`,
      HOME: home,
      TMPDIR: home,
      XDG_CACHE_HOME: dirname(CACHE),
    };
    const { stdout } = await promisify(execFile)('unshare', [...NAMESPACES, ...node, inside, part], {
      cwd: home,
      env,
    });
    return stdout;
  } finally {
    await rm(home, { recursive: true, force: true, maxRetries: 3 });
  }
}
