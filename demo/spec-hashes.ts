import { sha256 } from './cloud-event.ts';
import type { Run } from './events.ts';

/** The supervisor hashes a spec twice, and the two never agree. */
export interface SpecHashes {
  /** Of the file's bytes: `specHash` in `started`. */
  file: string;
  /** Of the parsed spec: `specHash` in `homeostasis`, `currentDigest` and `policyDigest`. */
  parsed: string;
}

/** Only what a spec states goes in, so runs that differ in their outcome have the same hashes. */
export function hashesOf(run: Run): SpecHashes {
  const { cellId, specId = cellId, argv, ttlSeconds, egress, secret, artifact, correlation } = run;
  const spec = JSON.stringify([specId, argv, ttlSeconds, egress, secret?.name, artifact?.name, correlation]);
  return { file: sha256(`${spec}\n`), parsed: `sha256:${sha256(spec)}` };
}
