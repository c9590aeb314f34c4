import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../testing/rig.ts';
import { parseFlags } from './flags.ts';
import { resolveSettings } from './settings.ts';

const FILE = 'server_url = "https://file.test"\napi_token = "s3cret"\n';
const FROM_FILE = { address: 'https://file.test', token: 's3cret' };

type Given = { args?: string[]; env?: NodeJS.ProcessEnv; files?: Parameters<typeof folderWith>[0] };

function resolve({ args = [], env, files }: Given) {
  return resolveSettings(parseFlags(args), { HOME: folderWith(files), ...env });
}
const config = (content: string | Buffer): Given => ({ files: { '.cellos/config': content } });

function faultOf(given: Given): string {
  try {
    return `no fault: ${JSON.stringify(resolve(given))}`;
  } catch (error) {
    expect(error.message).not.toContain('s3cret');
    return `${error.exitCode}: ${error.message}`;
  }
}

describe('where settings come from', () => {
  test('each from the first of flag, variable and file; an empty variable is unset', () => {
    const env = { CELLCTL_SERVER: 'https://env.test', CELLCTL_TOKEN: '' };
    expect(resolve({ ...config(FILE), env }).server).toMatchObject({
      address: 'https://env.test',
      token: 's3cret',
    });
    const args = ['--server', 'https://flag.test'];
    expect(resolve({ ...config(FILE), args, env: { ...env, CELLCTL_TOKEN: 'env' } }).server).toMatchObject({
      address: 'https://flag.test',
      token: 'env',
    });
  });

  test('a token alone means the default server', () => {
    expect(resolve({ args: ['--token', 't'] }).server).toMatchObject({ address: 'http://127.0.0.1:8080' });
  });

  test('the file is $CELLCTL_CONFIG, else ~/.cellos/config, else ~/.cellctl/config', () => {
    const other = 'api_token = "other"';
    const env = { CELLCTL_CONFIG: '~/named' };
    expect(resolve({ env, files: { named: FILE, '.cellos/config': other } }).server).toMatchObject(FROM_FILE);
    expect(resolve({ files: { '.cellos/config': FILE, '.cellctl/config': other } }).server).toMatchObject(
      FROM_FILE,
    );
    expect(resolve({ files: { '.cellos/config': '', '.cellctl/config': FILE } }).server).toMatchObject(
      FROM_FILE,
    );
  });

  test('the demo is shown when asked for, or when nothing at all is configured', () => {
    expect(resolve({ env: { CELLCTL_SERVER: '', CELLCTL_TOKEN: ' ', CELLCTL_CONFIG: '' } }).server).toBe(
      'demo',
    );
    expect(resolve({ ...config('broken'), args: ['--demo'] }).server).toBe('demo');
    expect(faultOf({ env: { CELLCTL_SERVER: 'host.test' } })).toMatch(/^1: no token/);
    expect(faultOf(config('[prod]\napi_token = "s3cret"'))).toMatch(
      /^1: no token.*config, above the first \[table]/,
    );
    expect(faultOf({ env: { CELLCTL_CONFIG: '~/gone' } })).toMatch(
      /^3: cannot read .*gone: it does not exist/,
    );
    expect(faultOf({ files: { '.cellos/config/x': '' } })).toMatch(
      /^3: cannot read .*config: it is a folder/,
    );
  });
});

describe('the file as people write it', () => {
  test.each(
    Object.entries({
      'a BOM': `\ufeff${FILE}`,
      'UTF-16LE': Buffer.from(`\ufeff${FILE}`, 'utf16le'),
      'UTF-16BE': Buffer.from(`\ufeff${FILE}`, 'utf16le').swap16(),
      CRLF: FILE.replaceAll('\n', '\r\n'),
      'no-break spaces': FILE.replaceAll(' ', '\u00a0'),
      CR: FILE.replaceAll('\n', '\r'),
      'comments, in Latin-1': Buffer.from(`# café\n${FILE.replaceAll('\n', ' # note\n')}`, 'latin1'),
      'other keys and tables': `cursor = 9007199254740993\n${FILE}[other]\napi_token = "no"`,
      'keys in another case': 'SERVER_URL = "https://file.test"\nApiToken = \'s3cret\'',
    }),
  )('%s', (_how, content) => {
    expect(resolve(config(content)).server).toMatchObject(FROM_FILE);
  });

  test('UTF-16 without a byte-order mark is refused, with the cure', () => {
    expect(faultOf(config(Buffer.from(FILE, 'utf16le')))).toMatch(/^3: cannot read .*Save it as UTF-8/);
  });

  test.each([
    ['# note\napi_token = s3cret', 'line 2: not valid TOML'],
    ['\r\n\r\napi_token = “s3cret”', 'line 3: not valid TOML'],
    ['api_token = "s3cret', 'line 1: not valid TOML'],
    ['api_token: s3cret', 'line 1: not valid TOML'],
    ['\napi_token = 12345', 'line 2: put api_token in quotes'],
    [`${FILE}API_TOKEN = "s3cret"`, 'line 3: api_token is set twice'],
    ['api_token = "s3cret"\nserver_url = "Bearer s3cret"', 'line 2: this is not an address'],
    ['api_token = "s3cret\\nmore"', 'line 1: the token holds a line break'],
    ['api_token = "s3cret"\nserver = "https://file.test"', 'line 2: the server must be named server_url'],
    [`api_token = "s3cret"\n[prod]\n${FILE}`, 'line 3: the server must be named server_url'],
  ])('%j is refused with its place and cause', (content, message) => {
    expect(faultOf(config(content))).toMatch(/^3: /);
    expect(faultOf(config(content))).toContain(`${join('.cellos', 'config')}, ${message}`);
  });
});

describe('values as people paste them', () => {
  const withServer = (server: string, env = {}): Given => ({
    args: ['--server', server, '--token', 't'],
    env,
  });

  test.each([
    ['http://host.test:8080/', 'http://host.test:8080'],
    [' HTTPS://Host.test/prefix// ', 'https://host.test/prefix'],
    ['localhost:8080', 'http://localhost:8080'],
    ['host.test:443', 'https://host.test'],
    ['[::1]:8080', 'http://[::1]:8080'],
    ['"https://me:pw@host.test"', 'https://host.test'],
  ])('the server %j is %s', (text, address) => {
    expect(resolve(withServer(text)).server).toMatchObject({ address });
  });

  test.each([
    '::1:8080',
    'http//host.test',
    'http:/host.test',
    'nats://host.test',
    'h.test:99999',
    'h.test/?s3cret',
  ])('the server %j is refused', (text) =>
    expect(faultOf(withServer(text))).toMatch(/^1: --server: .*address/),
  );

  test.each([
    ' s3cret\r\n',
    'Bearer s3cret',
    'bearer  s3cret ',
    '"Bearer s3cret"',
    'Authorization: Bearer s3cret',
  ])('the token %j', (text) =>
    expect(resolve({ env: { CELLCTL_TOKEN: text } }).server).toMatchObject({ token: 's3cret' }),
  );

  test.each(['Bearer ', 's3cret\u200b', 's3cret\r\nX: y'])('the token %j is refused', (text) => {
    expect(faultOf({ env: { CELLCTL_TOKEN: text } })).toMatch(/^1: CELLCTL_TOKEN: the token/);
  });

  test('plain http draws a warning, except on loopback', () => {
    expect(resolve(withServer('host.test:8080')).warnings).toEqual([expect.stringContaining('unencrypted')]);
    for (const safe of ['https://host.test', 'localhost:1', '127.0.0.2:1', '[::1]:1']) {
      expect(resolve(withServer(safe)).warnings).toEqual([]);
    }
  });

  test.each([
    ['https://a.corp.test', '', true],
    ['https://a.corp.test', 'x.test, .CORP.test', false],
    ['https://a.corp.test', '*.corp.test', false],
    ['https://corp.test', 'corp.test:443', false],
    ['https://corp.test', 'corp.test:8443', true],
    ['https://notcorp.test', 'corp.test', true],
    ['https://corp.test', '*', false],
    ['https://192.0.2.7', '192.0.2.0/24', false],
    ['https://192.0.2.7', '2.7,192.0.2.0/30,192.0.2.0/99', true],
    ['https://[2001:db8::1]:8443', '[2001:db8::1]:8443', false],
    ['https://[2001:db8::1]', '2001:db8::/32', false],
    ['https://localhost', '', false],
    ['http://corp.test', '', false],
  ])('%s with NO_PROXY=%j goes through HTTPS_PROXY: %s', (address, NO_PROXY, proxied) => {
    const { server } = resolve(withServer(address, { HTTPS_PROXY: 'proxy.test:3128', NO_PROXY }));
    expect(server.forwardProxy?.origin).toBe(proxied ? 'http://proxy.test:3128' : undefined);
  });

  test('a CA file that holds no certificate is refused', () => {
    const SSL_CERT_FILE = join(folderWith({ 'ca.der': 'not PEM' }), 'ca.der');
    expect(faultOf(withServer('https://host.test', { SSL_CERT_FILE }))).toMatch(
      /^3: SSL_CERT_FILE: .*no certificate/,
    );
  });
});

describe('flags', () => {
  test.each([
    ['--token Bearer s3cret', 'argument 3 belongs to no flag'],
    ['--tokn=s3cret', 'there is no flag --tokn'],
    ['--token:s3cret', 'there is no flag --token…'],
    ['--token', '--token needs a value'],
    ['--token=', '--token needs a value'],
    ['--token -s3cret', '--token=VALUE'],
    ['--demo=no', '--demo takes no value'],
    ['--port 65536', '--port must be a whole number from 0 to 65535'],
    ['--port 0x50', '--port must be a whole number'],
    ['--bind all', '--bind must be auto, loopback or unix'],
  ])('%s', (line, message) => {
    expect(faultOf({ args: line.split(' ') })).toMatch(/^1: /);
    expect(faultOf({ args: line.split(' ') })).toContain(message);
  });

  test('Windows has only the loopback listener', () => {
    expect(parseFlags([], 'win32').bind).toBe('loopback');
    expect(() => parseFlags(['--bind', 'unix'], 'win32')).toThrow('does not work on Windows');
  });
});
