import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BUILT_CLI = [process.execPath, join(ROOT, 'dist/proxy/cli.js')];
export const DEV_CLI = [process.execPath, '--import', 'tsx', join(ROOT, 'scripts/dev.ts')];

/** Whatever the developer has set must not steer a test to a real server. */
const OWN_SETTINGS = /^(?:CELLCTL_|CELLOS_|XDG_|NODE_EXTRA_CA_CERTS$|SSL_CERT_FILE$|(?:https?|no)_proxy$)/i;

export type ProxyOptions = {
  server?: string;
  token?: string;
  args?: string[];
  env?: Record<string, string | undefined>;
  /** What to run instead of the built CLI. */
  command?: string[];
};

export type RunningProxy = {
  /** The first link printed. */
  link: string;
  origin: string;
  port: number;
  /** Empty with `--bind loopback`. */
  socketPath: string;
  pid: number;
  /** The link printed after the last one handed out. It appears once that one has been used. */
  nextLink(): Promise<string>;
  stdout(): string;
  stderr(): string;
  /** Resolves to the exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
};

export function isolatedEnv(home: string): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !OWN_SETTINGS.test(name));
  return { ...Object.fromEntries(inherited), HOME: home, USERPROFILE: home, XDG_RUNTIME_DIR: home };
}

/** Runs the console with a temporary home. With no `server` it shows the demo fleet. */
export async function startProxy(options: ProxyOptions = {}): Promise<RunningProxy> {
  const { server, token, args = [], env, command: [program = '', ...lead] = BUILT_CLI } = options;
  const home = mkdtempSync(join(tmpdir(), 'webui-'));
  const child = spawn(program, [...lead, ...args], {
    cwd: ROOT,
    env: { ...isolatedEnv(home), CELLCTL_SERVER: server, CELLCTL_TOKEN: token, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const kill = (): boolean => child.kill();
  process.on('exit', kill);

  const output = { stdout: '', stderr: '', ended: false };
  const changes = new EventEmitter();
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text: string) => {
      output[name] += text;
      changes.emit('change');
    });
  }
  const exitCode = new Promise<number | null>((resolve) => child.on('close', resolve)).finally(() => {
    process.off('exit', kill);
    rmSync(home, { recursive: true, force: true });
    output.ended = true;
    changes.emit('change');
  });

  let handedOut = 0;
  async function nextLink(): Promise<string> {
    const index = handedOut++;
    for (;;) {
      const link = output.stdout.match(/http:\S+#sess=[\w-]{43}/g)?.[index];
      if (link) return link;
      if (output.ended) throw new Error(`cellctl-webui exited with ${await exitCode}: ${output.stderr}`);
      await once(changes, 'change');
    }
  }

  const link = await nextLink();
  const { origin, port } = new URL(link);
  return {
    link,
    origin,
    port: Number(port),
    socketPath: /unix:(.+)/.exec(output.stdout)?.[1] ?? '',
    pid: child.pid ?? 0,
    nextLink,
    stdout: () => output.stdout,
    stderr: () => output.stderr,
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exitCode;
    },
  };
}
