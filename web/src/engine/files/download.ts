import { objectOf, textOf } from '../../cellos/json.ts';
import type { Limits } from '../log/limits.ts';
import type { Ports } from '../sync/ports.ts';
import { FileError, tooLarge } from './errors.ts';
import { maxBytesOf } from './read.ts';

/** Chunks are gathered into blobs of this size, which the browser may keep on disk. */
const PART_BYTES = 16_000_000;

/** Fetches the files that the command line named. `progress` is awaited with the share that has come. */
export async function downloadFiles(
  names: readonly string[],
  { fetch }: Ports,
  limits: Limits,
  progress: (share: number) => Promise<void>,
): Promise<File[]> {
  const files: File[] = [];
  const maxBytes = maxBytesOf(limits);
  let room = maxBytes;
  for (const [index, name] of names.entries()) {
    const cutOff = (): never => {
      throw new FileError(`The connection broke while ${name} was fetched. Reload the page to try again.`);
    };
    const reply = await fetch(`/console/files/${index}`, { cache: 'no-store' }).catch(cutOff);
    if (!reply.ok || !reply.body)
      throw new FileError(textOf(objectOf(await reply.json().catch(cutOff)).detail) ?? cutOff());
    const size = Number(reply.headers.get('Cellctl-Size'));
    const reader = reply.body.getReader();
    const parts: Blob[] = [];
    let chunks: BlobPart[] = [];
    try {
      room -= size;
      if (room < 0) throw tooLarge(index > 0 ? 'These files together are' : `${name} is`, maxBytes, 'bytes');
      for (let received = 0; received < size; ) {
        const chunk = (await reader.read().catch(cutOff)).value ?? cutOff();
        chunks.push(chunk);
        received += chunk.length;
        if (received > (parts.length + 1) * PART_BYTES) {
          parts.push(new Blob(chunks));
          chunks = [];
        }
        await progress((index + received / size) / names.length);
      }
    } finally {
      void reader.cancel().catch(() => undefined);
    }
    files.push(new File([...parts, ...chunks], name));
  }
  return files;
}
