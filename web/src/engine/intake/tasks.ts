import type { Check } from '../../cellos/signatures/checks.ts';
import type { Keys } from '../../cellos/signatures/key-file.ts';
import { Verifier } from '../../cellos/signatures/verifier.ts';
import { PACKING } from './packing.ts';

/** The work that the engine hands to its helpers. */
export const TASKS = {
  ...PACKING,
  checkSignatures: (keys: Keys, texts: readonly string[]): Promise<Check[]> =>
    new Verifier(keys).checkAll(texts),
};
