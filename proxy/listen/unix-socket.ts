import { once } from 'node:events';
import { lstatSync, rmSync, statSync } from 'node:fs';
import type { Server } from 'node:http';
import { resolve } from 'node:path';
import { plainCause } from '../system-error.ts';
import { warn } from '../terminal.ts';

/** What fits `sun_path`. Node would cut a longer path short without a word. */
const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** Listens in the first folder that will do, and returns the socket's path. */
export async function listenOnSocket(server: Server, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  for (const folder of new Set([env.XDG_RUNTIME_DIR || '/tmp', '/tmp'])) {
    const path = resolve(folder, `cellctl-webui-${process.pid}.sock`);
    try {
      // Binding in a missing folder is reported as "permission denied".
      statSync(folder);
      await bindOwnerOnly(server, path);
      process.on('exit', () => rmSync(path, { force: true }));
      return path;
    } catch (error) {
      warn(`cannot put the socket in ${folder}: ${plainCause(error)}.`);
    }
  }
  return undefined;
}

export async function bindOwnerOnly(server: Server, path: string): Promise<void> {
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) {
    throw new Error(`its path would be longer than ${MAX_PATH_BYTES} bytes`);
  }
  // The name holds our process id, so a socket that is already there was left by a dead process.
  if (lstatSync(path, { throwIfNoEntry: false })?.isSocket()) rmSync(path);

  // `listen` creates the file before it returns. A chmod afterwards would leave it open for a moment.
  const umask = process.umask(0o177);
  server.listen(path);
  process.umask(umask);
  await once(server, 'listening');
}
