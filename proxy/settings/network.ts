import { ExitError } from '../exit.ts';
import { isLoopback } from '../loopback.ts';
import { isExempt } from './no-proxy.ts';
import { fromEnv, fromFlag } from './setting.ts';
import { readTextFile } from './text-file.ts';
import { parseAddress } from './values.ts';

/** The HTTP proxy that stands between us and this server, if any. */
export function forwardProxyFor(server: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const exemptions = fromEnv(env, 'no_proxy', 'NO_PROXY')?.text ?? '';
  if (isLoopback(server.hostname) || isExempt(server, exemptions)) return undefined;
  const name = server.protocol === 'https:' ? 'https_proxy' : 'http_proxy';
  const setting = fromEnv(env, name, name.toUpperCase());
  return setting && parseAddress(setting);
}

/** Certificate authorities to trust beside Node's own, as PEM. */
export function extraAuthorities(flag: string | undefined, env: NodeJS.ProcessEnv): string | undefined {
  const setting = fromFlag('--ca', flag) ?? fromEnv(env, 'NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE');
  if (!setting) return undefined;
  const pem = readTextFile(setting.text);
  if (pem.includes('-----BEGIN CERTIFICATE-----')) return pem;
  throw new ExitError('validation', `${setting.where}: ${setting.text} holds no certificate in PEM form.`);
}
