import type { Check } from '../../cellos/signatures/checks.ts';
import type { Keys } from '../../cellos/signatures/key-file.ts';

/** Where signatures are verified: a worker of its own in the browser. */
export interface VerifierPort {
  checkAll(texts: readonly string[]): Promise<Check[]>;
  stop(): void;
}

export type StartVerifier = (keys: Keys) => VerifierPort;
