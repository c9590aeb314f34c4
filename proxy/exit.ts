import { note } from './terminal.ts';

/** The codes that `cellctl` gives the same faults. */
const EXIT_CODE = { usage: 1, validation: 3 } as const;

export type FaultKind = keyof typeof EXIT_CODE;

/** A reason not to start, worded for the operator. It never quotes a value that could be the token. */
export class Fault extends Error {
  readonly exitCode: number;

  constructor(kind: FaultKind, message: string) {
    super(message);
    this.exitCode = EXIT_CODE[kind];
  }
}

export function exitWith(error: unknown): never {
  note(`cellctl-webui: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(error instanceof Fault ? error.exitCode : 1);
}

/** Nothing is written anywhere, so there is nothing to wait for. */
export function exitOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      note('shutting down');
      process.exit(0);
    });
  }
}
