import { joinedBytes } from '../log/bytes.ts';
import { RECORD_SEPARATOR } from '../log/envelope.ts';

const SEPARATOR = RECORD_SEPARATOR.charCodeAt(0);
const MOST_BLOCK_BYTES = 4_000_000;

/** Cuts a stream of frames into blocks of up to `size` whole frames. If the stream fails, the last block is lost. */
export async function* blocksOf(pieces: AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Uint8Array> {
  let block: Uint8Array[] = [];
  let [frames, bytes] = [0, 0];
  for await (const piece of pieces) {
    let start = 0;
    for (let at = piece.indexOf(SEPARATOR); at >= 0; at = piece.indexOf(SEPARATOR, at + 1)) {
      if (frames === size || bytes + at - start > MOST_BLOCK_BYTES) {
        yield joinedBytes([...block, piece.subarray(start, at)]).bytes;
        [block, frames, bytes, start] = [[], 0, 0, at];
      }
      frames++;
    }
    block.push(piece.subarray(start));
    bytes += piece.length - start;
  }
  if (frames > 0) yield joinedBytes(block).bytes;
}
