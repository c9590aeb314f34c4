import { parseJson } from '../../cellos/json.ts';
import { count } from '../../lib/words.ts';
import type { Limits } from '../log/limits.ts';
import { Decoder } from './decode.ts';
import { FileError, tooLarge } from './errors.ts';
import { refuseOtherFormats } from './other-formats.ts';
import { type BadLine, NOT_UTF8 } from './report.ts';
import { type Item, Splitter } from './splitter.ts';
import { BrokenGzip, chunksOf, unpacksPast } from './unpack.ts';

// An allowance for what an export adds to each event, its `seq` and brackets, so that a full window's export opens.
const FRAMING_BYTES = 40;
// A file this far over the limit of events is refused unparsed. A smaller excess may be lines that are not events.
export const SURELY_OVER = 1.001;
const MOST_OTHER_LINES = 2_000_000;
const SIGN_OF_EVENT = /"(?:event|type)"|specversion|\.cellos\./;

export const maxBytesOf = ({ bytes, events }: Limits): number => bytes + events * FRAMING_BYTES;

export interface Contents {
  items: Item[];
  /** Lines with bytes that could not be decoded. Also the line where broken gzip data ends. */
  badLines: BadLine[];
}

/** Cuts files into items without parsing them. Throws FileError as soon as the files together pass a limit. */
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
    const room = maxBytesOf(this.#limits) - this.#bytes;
    if (file.size > room) throw this.#tooManyBytes('This file is');
    if (await unpacksPast(file, room)) throw this.#tooManyBytes('Unpacked, this file is');
    const splitter = new Splitter();
    const contents: Contents = { items: [], badLines: [] };
    let decoder: Decoder | undefined;
    const take = (items: readonly Item[]): void => {
      for (const item of items) {
        this.#count(item);
        if (!decoder?.hasBadBytes || !item.text.includes('\ufffd')) contents.items.push(item);
        else contents.badLines.push({ line: item.line, reason: NOT_UTF8 });
      }
    };
    let size = 0;
    try {
      for await (const bytes of chunksOf(file, progress)) {
        if (size === 0) refuseOtherFormats(bytes);
        size += bytes.length;
        if (size > room) throw this.#tooManyBytes('Unpacked, this file is');
        decoder ??= new Decoder(bytes);
        take(splitter.push(decoder.push(bytes), false));
      }
      take(splitter.push('', true));
    } catch (error) {
      if (!(error instanceof BrokenGzip)) throw error;
      take(splitter.push('', true));
      const { line = 0, text = '' } = contents.items.at(-1) ?? {};
      const isCutOff = text !== '' && parseJson(text) === undefined;
      if (isCutOff) contents.items.pop();
      const reason = 'where the gzip data breaks off, so all after it is missing';
      contents.badLines.push({ line: isCutOff ? line : line + 1, reason });
    }
    this.#bytes += size;
    return contents;
  }

  #tooManyBytes(subject: string): FileError {
    return tooLarge(
      this.#isOfSeveral ? 'These files together are' : subject,
      maxBytesOf(this.#limits),
      'bytes',
    );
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
