import { checkSignatures } from '../../cellos/signatures/verifier.ts';
import { PACKING } from './packing.ts';

/** The work that the engine hands to its helpers. */
export const TASKS = { ...PACKING, checkSignatures };
