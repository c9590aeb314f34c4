import { readFile, realpath } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { getMimeType } from 'hono/utils/mime';
import { acceptsEncoding } from './accepts-encoding.ts';
import type { Ctx, Page } from './context.ts';
import { pageHeaders } from './page-headers.ts';
import { notFound, problem } from './problem.ts';
import { warn } from './terminal.ts';

/** Plain names only: no dot leads a segment, and nothing is encoded. */
const FILE_PATH = /^(?:\/[\w-][\w.-]*)+$/;

/** The build puts these beside each file. Best first. */
const ENCODINGS = [
  { name: 'br', suffix: '.br' },
  { name: 'gzip', suffix: '.gz' },
];

/** Serves the bundle's files, and `index.html` for every address that the page routes itself. */
export async function builtPage(bundleDir: string): Promise<Page> {
  const noPage = `${bundleDir} holds no index.html. Run "npm run build", or correct CELLCTL_WEBUI_BUNDLE_DIR.`;
  if (!(await readInside(bundleDir, '/index.html'))) warn(noPage);

  return async (c) => {
    const { path } = c.req;
    const file = FILE_PATH.test(path) ? await serveFile(c, bundleDir, path) : undefined;
    if (file) return file;
    if (isAsset(path)) return notFound();
    return (await serveFile(c, bundleDir, '/index.html')) ?? problem('no-page', noPage);
  };
}

/** An asset's name holds a hash of its content, so it never changes. */
function isAsset(path: string): boolean {
  return path.startsWith('/assets/');
}

async function serveFile(c: Ctx, bundleDir: string, path: string): Promise<Response | undefined> {
  const headers = {
    ...pageHeaders(),
    'Content-Type': getMimeType(path) ?? 'application/octet-stream',
    'Cache-Control': isAsset(path) ? 'max-age=31536000, immutable' : 'no-cache',
    Vary: 'Accept-Encoding',
  };
  const offer = c.req.header('accept-encoding');
  for (const { name, suffix } of ENCODINGS) {
    const packed = acceptsEncoding(offer, name) && (await readInside(bundleDir, path + suffix));
    if (packed) return new Response(packed, { headers: { ...headers, 'Content-Encoding': name } });
  }
  const body = await readInside(bundleDir, path);
  return body && new Response(body, { headers });
}

/** Follows no symbolic link out of the folder. */
async function readInside(folder: string, path: string): Promise<Buffer | undefined> {
  try {
    const [root, file] = await Promise.all([realpath(folder), realpath(join(folder, path))]);
    return file.startsWith(root + sep) ? await readFile(file) : undefined;
  } catch {
    return undefined;
  }
}
