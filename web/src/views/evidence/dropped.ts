import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js';
import { atom } from 'nanostores';
import { objectOf, parseJson } from '../../cellos/json.ts';
import { looksLikeKeyFile } from '../../cellos/signatures/key-file.ts';
import { goTo } from '../../client/address.ts';
import { engine } from '../../client/engine.ts';
import type { Refusal } from '../../engine/files/report.ts';
import { anyOf, type Query, valued } from '../../engine/query/tree.ts';
import { sha256Of } from '../../lib/sha256.ts';

const LARGEST_BYTES = 1_000_000;

export const droppedKeys = atom<File | undefined>(undefined);

type Dropped = { kind: 'keys'; text: string } | { kind: 'spec'; hash: string } | { kind: 'history' };

async function kindOf(file: File): Promise<Dropped> {
  // A file that cannot be read is explained where it is opened as a history.
  const buffer = file.size <= LARGEST_BYTES && (await file.arrayBuffer().catch(() => undefined));
  if (!buffer) return { kind: 'history' };
  const text = legacyHookDecode(buffer);
  if (objectOf(parseJson(text)).kind === 'ExecutionCell' || /^kind: *["']?ExecutionCell\b/m.test(text))
    return { kind: 'spec', hash: await sha256Of(buffer) };
  return looksLikeKeyFile(file.name, text) ? { kind: 'keys', text } : { kind: 'history' };
}

interface Sorted {
  histories: File[];
  refusal?: Refusal;
  /** Shows the runs of the spec files, if there were any. */
  showRuns?(): void;
}

/** Puts a key file to use, and tells spec files from histories. */
export async function sortDropped(files: readonly File[]): Promise<Sorted> {
  const sorted: Sorted = { histories: [] };
  const terms: Query[] = [];
  for (const file of files) {
    const dropped = await kindOf(file);
    if (dropped.kind === 'history') sorted.histories.push(file);
    else if (dropped.kind === 'spec') terms.push(valued('hash', dropped.hash));
    else {
      const reason = await engine.setKeys(file.name, dropped.text);
      if (reason === undefined) droppedKeys.set(file);
      else sorted.refusal = { name: file.name, reason };
    }
  }
  if (terms.length > 0) sorted.showRuns = () => goTo('/runs', { q: anyOf(...terms) });
  return sorted;
}
