import { readFileSync, statSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js';
import { ExitError } from '../exit.ts';
import { plainCause } from '../system-error.ts';

const MAX_BYTES = 4 * 1024 * 1024;

/** Reads a file however an editor or PowerShell saved it, with `\n` for every line end. */
export function readTextFile(path: string): string {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error('it is over 4 MB');
    const text = legacyHookDecode(readFileSync(path));
    if (text.includes('\0')) throw new Error('it is not text in UTF-8. Save it as UTF-8');
    return text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  } catch (error) {
    throw new ExitError('validation', `cannot read ${path}: ${plainCause(error)}.`);
  }
}
