import { isUtf8 } from 'node:buffer';

export const BATCH_PROTOCOL = 'cellctl.batch.v1';

/** Leads each record, as in RFC 7464. JSON cannot hold this byte. */
const SEPARATOR = 0x1e;
const LEAD = Buffer.of(SEPARATOR);
const MAX_BATCH_BYTES = 256 * 1024;

/** Stands in for a frame that cannot be a record. It is not JSON, so the page counts it as unreadable. */
const UNREADABLE = Buffer.from('unreadable frame');

type Batcher = { add(frame: Buffer, binary: boolean): void; flush(): void };

/** Joins the frames that arrive until `soon` calls back. By default a lone frame waits for nothing. */
export function createBatcher(
  send: (batch: Buffer) => void,
  soon: (flush: () => void) => void = setImmediate,
): Batcher {
  let parts: Buffer[] = [];
  let size = 0;

  function flush(): void {
    if (size === 0) return;
    send(Buffer.concat(parts, size));
    parts = [];
    size = 0;
  }

  function add(frame: Buffer, binary: boolean): void {
    const isText = !binary && frame.length > 0 && isUtf8(frame);
    const record = isText && !frame.includes(SEPARATOR) ? frame : UNREADABLE;
    if (size + 1 + record.length > MAX_BATCH_BYTES) flush();
    if (size === 0) soon(flush);
    parts.push(LEAD, record);
    size += 1 + record.length;
  }

  return { add, flush };
}
