import { hostname } from 'node:os';
// biome-ignore lint/style/noRestrictedImports: the page and the terminal quote a command in one way
import { shellWord } from '../web/src/lib/words.ts';
import type { Addresses } from './listen/listen.ts';
import type { Given } from './settings/given.ts';
import type { Source } from './settings/settings.ts';
import { note, say } from './terminal.ts';

const TUNNEL_PORT = 8080;

export function signInLink({ port }: Addresses, token: string): string {
  const host = port === undefined ? `localhost:${TUNNEL_PORT}` : `127.0.0.1:${port}`;
  // A fragment is never sent, so the token stays out of logs and Referer headers (RFC 9110 §7.1).
  return `http://${host}/#sess=${token}`;
}

export function announceLink(addresses: Addresses, token: string): void {
  say(`Open    ${signInLink(addresses, token)}`);
}

export function announce(addresses: Addresses, server: Source, given: Given, token: string): void {
  const { port, socketPath } = addresses;
  if (server === 'files') say(`Files   ${given.files.map(({ name }) => name).join(', ')}`);
  else if (server === 'demo')
    say('Server  the built-in demo fleet, all simulated (for a real one, give --server and --token)');
  else say(`Server  ${server.address}`);
  if (given.keys) say(`Keys    ${given.keys.name}`);
  if (socketPath) say(`Socket  unix:${socketPath}`);
  if (port === undefined) say(`Tunnel  ssh -L ${shellWord(`${TUNNEL_PORT}:${socketPath}`)} -N ${hostname()}`);
  announceLink(addresses, token);
  note('A link works once; the next is printed when it is used. Ctrl-C stops the console.');
}
