import { objectOf, textOf } from '../../cellos/json.ts';
import type { Limits } from '../log/limits.ts';
import type { Ports } from '../sync/ports.ts';
import { FileError, tooLarge } from './errors.ts';
import { maxBytesOf } from './read.ts';

/** Fetches the files that the command line named. `progress` is awaited with the fraction downloaded so far. */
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
    room -= size;
    if (room < 0) {
      void reply.body.cancel();
      throw tooLarge(index > 0 ? 'These files together are' : `${name} is`, maxBytes, 'bytes');
    }
    let received = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, output) {
        output.enqueue(chunk);
        received += chunk.length;
        return progress((index + received / size) / names.length);
      },
    });
    const content = await new Response(reply.body.pipeThrough(counter)).blob().catch(cutOff);
    files.push(content.size < size ? cutOff() : new File([content], name));
  }
  return files;
}
