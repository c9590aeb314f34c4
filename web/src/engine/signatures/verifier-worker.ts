import type { Check } from '../../cellos/signatures/checks.ts';
import type { Keys } from '../../cellos/signatures/key-file.ts';
import { Verifier } from '../../cellos/signatures/verifier.ts';
import { serveAsHelper } from '../../lib/helper-worker.ts';

let verifier = new Verifier(new Map());

const calls = {
  setKeys(keys: Keys): void {
    verifier = new Verifier(keys);
  },
  checkAll: (texts: readonly string[]): Promise<Check[]> => verifier.checkAll(texts),
};

export type VerifierCalls = typeof calls;

serveAsHelper(calls);
