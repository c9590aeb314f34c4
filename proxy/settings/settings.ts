import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ExitError } from '../exit.ts';
import { isLoopback } from '../loopback.ts';
import { type ConfigFile, findConfigFile } from './config-file.ts';
import type { Flags } from './flags.ts';
import { extraAuthorities, forwardProxyFor } from './network.ts';
import { fromEnv, fromFlag, type Setting } from './setting.ts';
import { parseAddress, parseToken } from './values.ts';

const DEFAULT_SERVER = 'http://127.0.0.1:8080';

export type Server = {
  /** Origin and path prefix, with no credentials and no trailing slash. */
  address: string;
  token: string;
  forwardProxy?: URL;
  extraAuthorities?: string;
};

/** Where the events come from. */
export type Source = Server | 'demo' | 'files';

type Choice = { server: Source; warnings: string[] };

export function resolveSettings(flags: Flags, env: NodeJS.ProcessEnv): Choice & { bundleDir: string } {
  const override = fromEnv(env, 'CELLCTL_WEBUI_BUNDLE_DIR');
  // Every chunk of the built proxy is in dist/proxy, beside dist/web.
  const bundleDir = override ? resolve(override.text) : resolve(fileURLToPath(import.meta.url), '../../web');
  return { ...chooseServer(flags, env), bundleDir };
}

/** Each setting comes from the first of: flag, variable, file. */
function chooseServer(flags: Flags, env: NodeJS.ProcessEnv): Choice {
  if (flags.files.length > 0) return { server: 'files', warnings: [] };
  if (flags.demo) return { server: 'demo', warnings: [] };

  let address = fromFlag('--server', flags.server) ?? fromEnv(env, 'CELLCTL_SERVER');
  let token = fromFlag('--token', flags.token) ?? fromEnv(env, 'CELLCTL_TOKEN');
  const file = address && token ? undefined : findConfigFile(env);
  address ??= file?.server;
  token ??= file?.token;
  if (!address && !token && !file) return { server: 'demo', warnings: [] };

  const url = address ? parseAddress(address) : new URL(DEFAULT_SERVER);
  if (!token) throw missingToken(file);
  const forwardProxy = forwardProxyFor(url, env);
  const usesTls = url.protocol === 'https:' || forwardProxy?.protocol === 'https:';
  return {
    server: {
      address: addressOf(url),
      token: parseToken(token),
      forwardProxy,
      extraAuthorities: usesTls ? extraAuthorities(flags.ca, env) : undefined,
    },
    warnings: [...strayToken(url, token, file), ...warningsAbout(url)],
  };
}

function addressOf(url: URL): string {
  return url.origin + url.pathname.replace(/\/+$/, '');
}

/** A token from the config file was meant for that file's server. */
function strayToken(url: URL, token: Setting, file: ConfigFile | undefined): string[] {
  if (!file?.server || token !== file.token) return [];
  let named = 'another server';
  try {
    named = addressOf(parseAddress(file.server));
  } catch {
    // The file's address is not used, so a bad one is no reason to stop.
  }
  if (named === addressOf(url)) return [];
  return [
    `the token in ${file.path} goes to ${addressOf(url)}, though that file names ${named}. To send another, give --token or set CELLCTL_TOKEN.`,
  ];
}

function missingToken(file: ConfigFile | undefined): ExitError {
  const inFile = file ? `${file.path}, above the first [table]` : '~/.cellos/config';
  return new ExitError(
    'usage',
    `no token. Give --token, set CELLCTL_TOKEN, or put api_token = "…" in ${inFile}.`,
  );
}

function warningsAbout(url: URL): string[] {
  const warnings: string[] = [];
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    warnings.push(`the token goes to ${url.host} unencrypted, over plain http. Use https or an ssh tunnel.`);
  }
  if (url.username || url.password) {
    warnings.push("the user name and password in the server's address are ignored. Only the token is sent.");
  }
  return warnings;
}
