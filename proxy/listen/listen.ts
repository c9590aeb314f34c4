import { once } from 'node:events';
import type { RequestListener, Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ExitError } from '../exit.ts';
import type { Flags } from '../settings/flags.ts';
import { plainCause } from '../system-error.ts';
import { warn } from '../terminal.ts';
import { createHttpServer } from './http-server.ts';
import { listenOnSocket } from './unix-socket.ts';

/** Each is set if that listener is bound. */
export type Addresses = { port?: number; socketPath?: string };

type Listeners = Addresses & { handleWith(handler: RequestListener): void };

/** Binds what `--bind` asks for. Requests wait until `handleWith` is called. */
export async function listen({ bind, port }: Flags, env: NodeJS.ProcessEnv): Promise<Listeners> {
  let handleWith: Listeners['handleWith'] = () => {};
  const handler = new Promise<RequestListener>((resolve) => {
    handleWith = resolve;
  });
  const newServer = (): Server =>
    createHttpServer((...request) => handler.then((handle) => handle(...request)));

  const addresses: Addresses = {};
  if (bind !== 'unix') addresses.port = await listenOnLoopback(newServer(), port);
  if (bind !== 'loopback') {
    addresses.socketPath = await listenOnSocket(newServer(), env);
    if (!addresses.socketPath && bind === 'unix') {
      throw new ExitError(
        'usage',
        'found no place for the socket. Set XDG_RUNTIME_DIR to a folder of yours.',
      );
    }
    if (!addresses.socketPath) warn('going on without a Unix socket.');
  }

  return { ...addresses, handleWith };
}

async function listenOnLoopback(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new ExitError(
      'usage',
      `cannot listen on port ${port}: ${plainCause(error)}. Give another --port, or leave it out.`,
    );
  }
  return (server.address() as AddressInfo).port;
}
