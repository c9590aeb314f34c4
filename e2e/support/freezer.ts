import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A TCP relay to a loopback port that can hang as a dead tunnel does: nothing closes, and nothing passes. */
export async function startFreezer(target: number) {
  const sockets = new Set<Socket>();
  let isFrozen = false;
  const keep = (socket: Socket) => {
    sockets.add(socket.on('error', () => socket.destroy()));
    return socket;
  };
  const server = createServer((client) => {
    keep(client);
    if (!isFrozen) client.pipe(keep(connect(target, '127.0.0.1'))).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = () => {
    for (const socket of sockets) socket.destroy();
    sockets.clear();
  };
  const freezeOpen = () => {
    for (const socket of sockets) socket.unpipe().pause();
  };
  return {
    port: (server.address() as AddressInfo).port,
    freeze() {
      isFrozen = true;
      freezeOpen();
    },
    /** As after a change of network: the open connections are dead for good, and new ones work. */
    freezeOpen,
    /** As when the tunnel is opened anew. */
    thaw() {
      isFrozen = false;
      cut();
    },
    async close() {
      cut();
      await once(server.close(), 'close');
    },
  };
}
