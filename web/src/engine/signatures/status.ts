import type { Verdict } from '../../cellos/signatures/checks.ts';

export interface KeyFile {
  name: string;
  /** Each key's id, and the SHA-256 of its 32 bytes in hex. */
  keys: { id: string; fingerprint: string }[];
}

/** How far the held signatures have been checked. There is none without keys. */
export interface SignatureStatus extends KeyFile {
  signed: number;
  pending: number;
  /** Of those that are done. */
  counts: Partial<Record<Verdict, number>>;
}
