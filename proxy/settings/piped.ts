import { createReadStream, fstatSync } from 'node:fs';
import { ExitError } from '../exit.ts';
import { plainCause } from '../system-error.ts';
import { note } from '../terminal.ts';

export const STANDARD_INPUT = '-';
/** Somewhat more than the page opens, so that it is the page that gives the exact limit. */
const MOST_BYTES = 1_100_000_000;
const PATIENCE_MS = 2000;

export function hasPipedInput(): boolean {
  try {
    const input = fstatSync(0);
    return input.isFIFO() || input.isSocket() || input.isFile();
  } catch {
    return false;
  }
}

/** Reads a pipe to its end. It is kept in memory, since each tab reads it anew and nothing is written to disk. */
export async function readPipe(path: string, name: string): Promise<Buffer[]> {
  const chunks: Buffer[] = [];
  let size = 0;
  const waiting = setTimeout(() => note(`Reading ${name}. The console starts once that ends.`), PATIENCE_MS);
  try {
    for await (const chunk of path === STANDARD_INPUT ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error('it is over the limit of 1 GB');
      chunks.push(chunk);
    }
    if (size === 0) throw new Error('it is empty');
    return chunks;
  } catch (error) {
    throw new ExitError('usage', `cannot read ${name}: ${plainCause(error)}.`);
  } finally {
    clearTimeout(waiting);
  }
}
