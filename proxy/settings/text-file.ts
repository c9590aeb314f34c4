import { readFileSync, statSync } from 'node:fs';
import { ExitError } from '../exit.ts';
import { plainCause } from '../system-error.ts';

const MAX_BYTES = 4 * 1024 * 1024;

/** Reads a file however an editor or PowerShell saved it, with `\n` for every line end. */
export function readTextFile(path: string): string {
  try {
    if (statSync(path).size > MAX_BYTES) throw new Error('it is over 4 MB');
    const bytes = readFileSync(path);
    return new TextDecoder(encodingOf(bytes))
      .decode(bytes)
      .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  } catch (error) {
    throw new ExitError('validation', `cannot read ${path}: ${plainCause(error)}.`);
  }
}

/** By the byte-order mark, or else by the zero half of a first ASCII character. */
function encodingOf([first, second, third, fourth]: Buffer): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new Error('it is UTF-32 or not text. Save it as UTF-8');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}
