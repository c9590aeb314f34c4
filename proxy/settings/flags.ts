import { parseArgs } from 'node:util';
import { ExitError } from '../exit.ts';

export const USAGE = `Usage: cellctl-webui [options] [FILE…]

A read-only web console for CellOS. With files, it shows those saved histories or reports, and needs no server.
The FILE - is standard input.

  --server URL    the cellos-server to show (else CELLCTL_SERVER, else server_url in the config file)
  --token TOKEN   its bearer token (else CELLCTL_TOKEN, else api_token in the config file)
  --ca FILE       also trust the certificate authorities in this PEM file
  --keys FILE     check signatures with these public keys (else CELLOS_EVENT_VERIFY_KEYS_PATH)
  --require-signatures
                  make an unsigned run a finding
  --timeout N     seconds to wait for the server (default 20)
  --bind MODE     auto (default: a loopback port and a Unix socket), loopback or unix
  --port N        the loopback port (default: any free one)
  --open          open the link in a browser
  --demo          show a simulated fleet; also the default when nothing is configured
  --version       print the version
  --help          print this

The config file is $CELLCTL_CONFIG, else ~/.cellos/config, else ~/.cellctl/config.`;

const OPTIONS = {
  server: { type: 'string' },
  token: { type: 'string' },
  ca: { type: 'string' },
  keys: { type: 'string' },
  'require-signatures': { type: 'boolean' },
  timeout: { type: 'string' },
  bind: { type: 'string' },
  port: { type: 'string' },
  open: { type: 'boolean' },
  demo: { type: 'boolean' },
  version: { type: 'boolean', short: 'V' },
  help: { type: 'boolean', short: 'h' },
} as const;

type Bind = 'auto' | 'loopback' | 'unix';

type Values = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];
export type Flags = Omit<Values, 'timeout' | 'bind' | 'port' | 'require-signatures'> & {
  requiresSignatures: boolean;
  files: string[];
  timeoutMs: number;
  bind: Bind;
  port: number;
};

export function parseFlags(args: string[], platform: NodeJS.Platform = process.platform): Flags {
  checkShape(args);
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { timeout = '20', bind = 'auto', port, 'require-signatures': isRequired, ...rest } = values;
  if (positionals.indexOf('-') !== positionals.lastIndexOf('-'))
    throw usage('standard input can be read only once, so give - once.');
  if (bind === 'unix' && port !== undefined) throw usage('--bind unix opens no port, so it takes no --port.');
  return {
    ...rest,
    requiresSignatures: isRequired === true,
    files: positionals,
    timeoutMs: wholeNumber('--timeout', timeout, 1, 3600) * 1000,
    bind: bindMode(bind, platform),
    port: wholeNumber('--port', port ?? '0', 0, 65535),
  };
}

/** Node's own complaints quote the stray word, which after `--token Bearer` is the token. */
function checkShape(args: string[]): void {
  const { tokens, values } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const rival = ['token', 'server', 'demo'].find((name) => name in values);
  for (const arg of tokens) {
    if (arg.kind === 'positional' && rival) {
      throw usage(
        `argument ${arg.index + 1} belongs to no flag. To open a file, leave out --${rival}. For a value with spaces, put quotes around it.`,
      );
    }
    if (arg.kind !== 'option') continue;
    const option = Object.entries(OPTIONS).find(([name]) => name === arg.name)?.[1];
    if (!option) throw usage(`there is no flag ${arg.rawName.replace(/^(--token)\S+|\s.*/s, '$1…')}.`);
    if (option.type === 'boolean' && arg.value !== undefined) throw usage(`${arg.rawName} takes no value.`);
    if (option.type === 'string' && !arg.value?.trim()) throw usage(`${arg.rawName} needs a value.`);
    if (!arg.inlineValue && arg.value?.startsWith('-')) {
      throw usage(`${arg.rawName} needs a value. Write one that starts with a dash as ${arg.rawName}=VALUE.`);
    }
  }
}

function bindMode(mode: string, platform: NodeJS.Platform): Bind {
  if (mode !== 'auto' && mode !== 'loopback' && mode !== 'unix') {
    throw usage('--bind must be auto, loopback or unix.');
  }
  if (platform !== 'win32') return mode;
  if (mode === 'unix') throw usage('--bind unix does not work on Windows. Use --bind loopback.');
  return 'loopback';
}

function wholeNumber(flag: string, text: string, min: number, max: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && value >= min && value <= max) return value;
  throw usage(`${flag} must be a whole number from ${min} to ${max}.`);
}

function usage(message: string): ExitError {
  return new ExitError('usage', `${message} See --help.`);
}
