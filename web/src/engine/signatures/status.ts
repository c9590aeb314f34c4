import type { Verdict } from '../../cellos/signatures/checks.ts';
import type { KeyFile } from '../state/checks.ts';

/** How far the loaded signatures have been checked. There is none without keys. */
export interface SignatureStatus extends KeyFile {
  signed: number;
  pending: number;
  /** The operator has said that every run must be signed. */
  isRequired: boolean;
  /** The verdicts of the finished checks. */
  counts: Partial<Record<Verdict, number>>;
}
