import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { ExitError } from '../exit.ts';
import { errorCode } from '../system-error.ts';
import { fromEnv, refuse, type Setting } from './setting.ts';
import { readTextFile } from './text-file.ts';

export type ConfigFile = { path: string; server?: Setting; token?: Setting };

/** The first file that sets anything; failing that, the first that exists. */
export function findConfigFile(env: NodeJS.ProcessEnv): ConfigFile | undefined {
  const home = env.HOME || homedir();
  const named = fromEnv(env, 'CELLCTL_CONFIG');
  if (named) return readConfigFile(named.text.replace(/^~(?=[/\\])/, () => home));

  let blank: ConfigFile | undefined;
  // cellctl's manual names ~/.cellos/config, but cellctl itself writes ~/.cellctl/config.
  for (const path of [join(home, '.cellos', 'config'), join(home, '.cellctl', 'config')].filter(mayExist)) {
    const file = readConfigFile(path);
    if (file.server || file.token) return file;
    blank ??= file;
  }
  return blank;
}

/** A file that we may not look at is a fault to report, not a reason to show the demo. */
function mayExist(path: string): boolean {
  try {
    return Boolean(statSync(path));
  } catch (error) {
    return !['ENOENT', 'ENOTDIR'].includes(errorCode(error));
  }
}

function readConfigFile(path: string): ConfigFile {
  // Text copied from a web page or a chat brings no-break spaces, which look right and are not TOML.
  const text = readTextFile(path).replaceAll('\u00a0', ' ');
  const entries = Object.entries(parseToml(path, text));
  const lines = text.split('\n');

  function read(name: string): Setting | undefined {
    const [first, second] = entries
      .filter(([key]) => fold(key) === fold(name))
      .map(([key, value]): Setting => {
        const line = lines.findIndex((line) => /^\s*\[*["']?([\w-]+)/.exec(line)?.[1] === key) + 1;
        const setting: Setting = { text: '', where: `${path}, line ${line}`, kind: 'validation' };
        return typeof value === 'string'
          ? { ...setting, text: value }
          : refuse(setting, `put ${key} in quotes.`);
      });
    if (second) refuse(second, `${name} is set twice. Keep one.`);
    return first?.text.trim() ? first : undefined;
  }

  const [server, token] = [read('server_url'), read('api_token')];
  // A misnamed or misplaced server_url is refused, or the token would go to the default server.
  const stray = server
    ? -1
    : lines.findIndex((line) => /^\s*(?:server|url|server.?url)\s*=\s*["']\w/i.test(line));
  if (token && stray >= 0) {
    const cause = 'the server must be named server_url, and stand above the first [table].';
    throw new ExitError('validation', `${path}, line ${stray + 1}: ${cause}`);
  }
  return { path, server, token };
}

/** `SERVER_URL`, `serverUrl` and `server-url` are all `server_url`. */
function fold(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '');
}

function parseToml(path: string, text: string): Record<string, unknown> {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The rest of the message quotes the lines around the fault, token and all.
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    throw new ExitError(
      'validation',
      `${path}, line ${error.line}: not valid TOML (${cause}). Write each setting as name = "value", in straight quotes.`,
    );
  }
}
