import { parseJson } from '../../cellos/json.ts';
import { count } from '../../lib/words.ts';
import type { Limits } from '../log/limits.ts';
import { decode } from './decode.ts';
import { FileError, tooLarge } from './errors.ts';
import type { BadLine } from './report.ts';
import { type Item, Splitter } from './splitter.ts';

// Each line also has its `seq` and brackets, so that a full window's export opens again.
const FRAMING_BYTES = 40;
// Files this far over the limit are refused unparsed. Nearer to it, bad lines may be the excess.
export const SURELY_OVER = 1.001;
const MOST_OTHER_LINES = 2_000_000;
const SIGN_OF_EVENT = /"(?:event|type)"|specversion|\.cellos\./;

export const maxBytesOf = ({ bytes, events }: Limits): number => bytes + events * FRAMING_BYTES;

export interface Contents {
  items: Item[];
  /** Lines that are not text. */
  badLines: BadLine[];
}

/** Cuts files into items without parsing them, and refuses as soon as they are past a limit together. */
export class Reader {
  readonly #limits: Limits;
  readonly #isOfSeveral: boolean;
  #bytes = 0;
  #likelyEvents = 0;
  #otherLines = 0;

  constructor(limits: Limits, isOfSeveral: boolean) {
    this.#limits = limits;
    this.#isOfSeveral = isOfSeveral;
  }

  /** `progress` is awaited now and then, with how many bytes of the file are done. */
  async read(file: Blob, progress: (bytes: number) => Promise<void>): Promise<Contents> {
    const maxBytes = maxBytesOf(this.#limits);
    const text = await decode(file, {
      maxBytes: maxBytes - this.#bytes,
      tooLarge: (isUnpacked) => {
        if (this.#isOfSeveral) return tooLarge('These files together are', maxBytes, 'bytes');
        return tooLarge(isUnpacked ? 'Unpacked, this file is' : 'This file is', maxBytes, 'bytes');
      },
      progress,
    });
    const splitter = new Splitter();
    const items: Item[] = [];
    const badLines: BadLine[] = [];
    let lastLine = 1;
    const take = (more: readonly Item[]): void => {
      for (const item of more) {
        this.#count(item);
        lastLine = item.line;
        if (!text.hasBadBytes() || !item.text.includes('\ufffd')) items.push(item);
        else badLines.push({ line: item.line, reason: 'not UTF-8; save the file as UTF-8' });
      }
    };
    for await (const piece of text.pieces) take(splitter.push(piece, false));
    const last = splitter.push('', true);
    const isCutOff = text.isDamaged() && parseJson(last.at(-1)?.text ?? '') === undefined;
    const cutLine = isCutOff ? last.pop()?.line : undefined;
    take(last);
    if (text.isDamaged()) {
      const reason = 'where the gzip data breaks off, so all after it is missing';
      badLines.push({ line: cutLine ?? lastLine + 1, reason });
    }
    this.#bytes += text.size();
    return { items, badLines };
  }

  tooManyEvents(): FileError {
    return tooLarge(
      this.#isOfSeveral ? 'These files together have' : 'This file has',
      this.#limits.events,
      'events',
    );
  }

  #count({ text }: Item): void {
    if (SIGN_OF_EVENT.test(text)) this.#likelyEvents++;
    else this.#otherLines++;
    if (this.#likelyEvents > this.#limits.events * SURELY_OVER) throw this.tooManyEvents();
    if (this.#otherLines > MOST_OTHER_LINES) {
      throw new FileError(
        `More than the limit of ${count(MOST_OTHER_LINES)} lines are not events. Keep those that are, for example with "grep cellos".`,
      );
    }
  }
}
