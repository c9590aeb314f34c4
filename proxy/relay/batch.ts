import { isUtf8 } from 'node:buffer';

export const BATCH_PROTOCOL = 'cellctl.batch.v1';

/** Leads each record, as in RFC 7464. JSON cannot hold this byte. */
const SEPARATOR = 0x1e;
const MAX_BATCH_BYTES = 256 * 1024;

/** Stands in for a frame that cannot be a record. It is not JSON, so the page counts it as unreadable. */
const UNREADABLE = Buffer.from('unreadable frame');

type Batcher = { add(frame: Buffer, binary: boolean): void; flush(): void };

/** Joins the frames that arrive until `soon` calls back. By default a lone frame waits for nothing. */
export function createBatcher(
  send: (batch: Buffer) => void,
  soon: (flush: () => void) => void = setImmediate,
): Batcher {
  let records: Buffer[] = [];
  let size = 0;

  function flush(): void {
    if (size === 0) return;
    // One check a batch; the records are checked one by one only when it fails.
    const batch = join(records);
    send(isUtf8(batch) ? batch : join(records.map((record) => (isUtf8(record) ? record : UNREADABLE))));
    records = [];
    size = 0;
  }

  function add(frame: Buffer, binary: boolean): void {
    const record = binary || frame.length === 0 || frame.includes(SEPARATOR) ? UNREADABLE : frame;
    if (size + 1 + record.length > MAX_BATCH_BYTES) flush();
    if (size === 0) soon(flush);
    records.push(record);
    size += 1 + record.length;
  }

  return { add, flush };
}

function join(records: Buffer[]): Buffer {
  const batch = Buffer.allocUnsafe(records.reduce((size, record) => size + 1 + record.length, 0));
  let at = 0;
  for (const record of records) {
    batch[at] = SEPARATOR;
    batch.set(record, at + 1);
    at += 1 + record.length;
  }
  return batch;
}
