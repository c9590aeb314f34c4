import { accessSync, constants, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { isatty } from 'node:tty';
// biome-ignore lint/style/noRestrictedImports: the command line must refuse the very key files that the page does
import { KeyFileError, parseKeyFile } from '../../web/src/cellos/signatures/key-file.ts';
import { ExitError } from '../exit.ts';
import { plainCause } from '../system-error.ts';
import type { Flags } from './flags.ts';
import { readPipe, STANDARD_INPUT } from './piped.ts';
import { fromEnv } from './setting.ts';
import { readTextFile } from './text-file.ts';

/** A pipe can be read only once, so it has its `content`. */
export type GivenFile = { name: string; path: string; content?: Buffer[] };

/** What the operator named on the command line, for the page to use. */
export type Given = {
  keys: { name: string; text: string } | undefined;
  requiresSignatures: boolean;
  files: GivenFile[];
};

function keyFile(path: string): Given['keys'] {
  const text = readTextFile(path);
  try {
    parseKeyFile(text);
  } catch (error) {
    if (!(error instanceof KeyFileError)) throw error;
    throw new ExitError('validation', `cannot use the keys in ${path}: ${error.message}`);
  }
  return { name: basename(path), text };
}

async function historyFile(path: string): Promise<GivenFile> {
  if (path === STANDARD_INPUT) {
    if (isatty(0))
      throw new ExitError('usage', '- reads a history from a pipe, as in: cat FILE | cellctl-webui -');
    return { name: 'standard input', path, content: await readPipe(path, 'standard input') };
  }
  let isPipe: boolean;
  try {
    const stats = statSync(path);
    isPipe = stats.isFIFO();
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (!stats.isFile() && !isPipe) throw new Error('it is a device. Save it to a file first');
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new ExitError('usage', `cannot read ${path}: ${plainCause(error)}.`);
  }
  return {
    name: basename(path),
    path: resolve(path),
    content: isPipe ? await readPipe(path, path) : undefined,
  };
}

export async function resolveGiven(flags: Flags, env: NodeJS.ProcessEnv): Promise<Given> {
  const keysPath = flags.keys ?? fromEnv(env, 'CELLOS_EVENT_VERIFY_KEYS_PATH')?.text;
  const keys = keysPath === undefined ? undefined : keyFile(keysPath);
  const files: GivenFile[] = [];
  for (const path of flags.files) files.push(await historyFile(path));
  return { files, keys, requiresSignatures: flags.requiresSignatures };
}

export function warningsAboutGiven({ keys, requiresSignatures }: Given): string[] {
  return requiresSignatures && !keys
    ? ['--require-signatures has no keys to check with, so any envelope passes for a signature. Give --keys.']
    : [];
}
