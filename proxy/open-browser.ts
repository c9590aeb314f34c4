import open from 'open';
import { signInLink } from './announce.ts';
import type { Addresses } from './listen/listen.ts';
import { warn } from './terminal.ts';

export async function openBrowser(addresses: Addresses, token: string): Promise<void> {
  if (addresses.port === undefined) return warn('--open does nothing with --bind unix. Use the tunnel.');

  const failed = (): void => warn('could not start a browser. Open the link yourself.');
  try {
    const opener = await open(signInLink(addresses, token));
    if (opener.exitCode) failed();
    else opener.on('exit', (code) => code && failed());
  } catch {
    failed();
  }
}
