import { count } from '../../lib/words.ts';

/** A fault that stops all the files from opening. The message is shown to the operator. */
export class FileError extends Error {}

/** One file cannot be read. Others that came with it still open. */
export class UnreadableFile extends FileError {}

export function tooLarge(what: string, limit: number, unit: string): FileError {
  return new FileError(
    `${what} more than the limit of ${count(limit)} ${unit}. Split it, for example with "split -l 500000", and open a part.`,
  );
}
