import { accessSync, constants, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
// biome-ignore lint/style/noRestrictedImports: the command line must refuse the very key files that the page does
import { KeyFileError, parseKeyFile } from '../../web/src/cellos/signatures/key-file.ts';
import { ExitError } from '../exit.ts';
import { plainCause } from '../system-error.ts';
import type { Flags } from './flags.ts';
import { fromEnv } from './setting.ts';
import { readTextFile } from './text-file.ts';

type GivenFile = { name: string; path: string };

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

function historyFile(path: string): GivenFile {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    // Each tab reads it anew, and a pipe can be read only once.
    if (!stats.isFile()) throw new Error('it is a pipe or a device. Save it to a file first');
    accessSync(path, constants.R_OK);
  } catch (error) {
    throw new ExitError('usage', `cannot read ${path}: ${plainCause(error)}.`);
  }
  return { name: basename(path), path: resolve(path) };
}

export function resolveGiven(flags: Flags, env: NodeJS.ProcessEnv): Given {
  const keysPath = flags.keys ?? fromEnv(env, 'CELLOS_EVENT_VERIFY_KEYS_PATH')?.text;
  return {
    files: flags.files.map(historyFile),
    keys: keysPath === undefined ? undefined : keyFile(keysPath),
    requiresSignatures: flags.requiresSignatures,
  };
}

export function warningsAboutGiven({ keys, requiresSignatures }: Given): string[] {
  return requiresSignatures && !keys
    ? ['--require-signatures has no keys to check with, so any envelope passes for a signature. Give --keys.']
    : [];
}
