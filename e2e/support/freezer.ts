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
  let bytesUntilCut = Infinity;
  const server = createServer({ noDelay: true }, (client) => {
    keep(client);
    if (isFrozen) return;
    const far = keep(connect({ port: target, host: '127.0.0.1', noDelay: true }));
    far.on('data', ({ length }) => {
      bytesUntilCut -= length;
      if (bytesUntilCut < 0) cut();
    });
    // `pipe` passes on an end, but not a reset.
    far.on('error', () => client.destroy());
    client.pipe(far).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = () => {
    for (const socket of sockets) socket.destroy();
    sockets.clear();
    bytesUntilCut = Infinity;
  };
  const freezeOpen = () => {
    for (const socket of sockets) socket.unpipe().pause();
  };
  return {
    port: (server.address() as AddressInfo).port,
    /** Breaks the open connections once so many more bytes have come from the target. What is in flight is lost. */
    cutAfter(bytes: number) {
      bytesUntilCut = bytes;
    },
    isCutDue: () => bytesUntilCut < Infinity,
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
