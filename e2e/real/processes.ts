import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';

export interface Daemon {
  /** The last that it printed before it was ready. */
  output: string;
  signal(name: NodeJS.Signals): void;
  kill(): Promise<void>;
}

export interface Outcome {
  /** `null` if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Starts a program and waits until it prints `ready`. It does not outlive this process. */
export async function startDaemon(
  path: string,
  args: string[],
  env: NodeJS.ProcessEnv,
  ready: RegExp,
): Promise<Daemon> {
  const child = spawn(path, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const killNow = () => child.kill('SIGKILL');
  process.once('exit', killNow);
  const closed = once(child, 'close').finally(() => process.off('exit', killNow));

  const printed = await new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output = output.slice(-4096) + chunk;
      if (ready.test(output)) resolve(output);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    closed.then(() => reject(new Error(`${path} ended before it was ready:\n${output}`)), reject);
  });

  return {
    output: printed,
    signal: (name) => void child.kill(name),
    async kill() {
      killNow();
      await closed;
    },
  };
}

/** Runs a program to its end. A non-zero exit is an outcome, not an error. */
export function runToEnd(
  path: string,
  args: string[],
  options: { env: NodeJS.ProcessEnv; cwd: string; signal: AbortSignal },
): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = execFile(path, args, options, (error, stdout, stderr) => {
      if (child.pid === undefined) reject(error);
      else resolve({ code: child.exitCode, stdout, stderr });
    });
  });
}
