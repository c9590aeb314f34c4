import { name } from '../package.json';
import { note } from './terminal.ts';

const PARENT_CHECK_MS = 250;

/** The codes that `cellctl` gives the same faults. */
const EXIT_CODE = { usage: 1, validation: 3 } as const;

export type FaultKind = keyof typeof EXIT_CODE;

/** A reason not to start, worded for the operator. It never quotes a value that could be the token. */
export class ExitError extends Error {
  readonly exitCode: number;

  constructor(kind: FaultKind, message: string) {
    super(message);
    this.exitCode = EXIT_CODE[kind];
  }
}

export function exitWith(error: unknown): never {
  note(`cellctl-webui: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(error instanceof ExitError ? error.exitCode : 1);
}

export function exitOnSignals(env: NodeJS.ProcessEnv): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, shutDown);

  // npm runs us through `sh -c`, and Debian's sh dies of a signal without passing it on.
  if (env.npm_package_name === name || env.npm_lifecycle_event === 'npx') {
    const shell = process.ppid;
    setInterval(() => {
      if (process.ppid !== shell) shutDown();
    }, PARENT_CHECK_MS).unref();
  }
}

/** Nothing is written anywhere, so there is nothing to wait for. */
function shutDown(): never {
  note('shutting down');
  process.exit(0);
}
