import { Transform } from 'node:stream';

/** A shorter token, such as `dev`, turns up in honest data; it is hidden only behind `Bearer `. */
const MIN_TELLING_LENGTH = 12;

/** Stars out the token where the server sends it back: in an error, say, or in a cell's `argv`. */
export type Mask = {
  /** Works in place, and keeps the length. */
  bytes(data: Buffer): Buffer;
  text(text: string): string;
  /** For a body in pieces, which may split the token. */
  stream(): Transform;
};

export function createMask(token: string): Mask {
  const lead = token.length >= MIN_TELLING_LENGTH ? '' : 'Bearer ';
  const telling = lead + token;
  const starred = lead + '*'.repeat(token.length);
  const needle = Buffer.from(telling);

  function bytes(data: Buffer): Buffer {
    for (let at = data.indexOf(needle); at >= 0; at = data.indexOf(needle, at + needle.length)) {
      data.fill('*', at + needle.length - token.length, at + needle.length);
    }
    return data;
  }

  /** The offset from which the rest of `data` could be the start of the token. */
  function undecidedFrom(data: Buffer): number {
    let at = Math.max(0, data.length - needle.length + 1);
    while (!data.subarray(at).equals(needle.subarray(0, data.length - at))) at++;
    return at;
  }

  return {
    bytes,
    text: (text) => text.replaceAll(telling, starred),
    stream() {
      let undecided: Buffer = Buffer.alloc(0);
      return new Transform({
        transform(piece: Buffer, _encoding, done) {
          const data = bytes(Buffer.concat([undecided, piece]));
          undecided = data.subarray(undecidedFrom(data));
          done(null, data.subarray(0, data.length - undecided.length));
        },
        flush: (done) => done(null, undecided),
      });
    },
  };
}
