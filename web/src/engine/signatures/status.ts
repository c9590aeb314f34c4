import type { Verdict } from '../../cellos/signatures/checks.ts';
import type { KeyFile } from '../state/checks.ts';

/** How far the loaded signatures have been checked. There is none without keys. */
export interface SignatureStatus extends KeyFile {
  signed: number;
  pending: number;
  /** Of those that are done. */
  counts: Partial<Record<Verdict, number>>;
}
