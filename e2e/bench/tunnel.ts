import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface Line {
  bitsPerSecond: number;
  roundTripMs: number;
}

const LOOPBACK: Line = { bitsPerSecond: Number.POSITIVE_INFINITY, roundTripMs: 0 };
export const THIN: Line = { bitsPerSecond: 20e6, roundTripMs: 50 };
export const THIN_WORDS = '20 Mbit/s and 50 ms';

/** Bytes pass in pieces no larger than this, so that the start of a reply does not wait for its end. */
const PIECE_BYTES = 16 * 1024;

export interface Tunnel {
  origin: string;
  /** The bytes that have come back through it since this was last asked. */
  takeBytes(): number;
  close(): void;
}

/** One direction of a line. All connections share it, in the order in which they write. */
function createLane({ bitsPerSecond, roundTripMs }: Line): (bytes: number, deliver: () => void) => void {
  const queue: { dueAt: number; deliver(): void }[] = [];
  let freeAt = 0;
  function pump(): void {
    while (queue[0] && queue[0].dueAt <= performance.now()) queue.shift()?.deliver();
    if (queue[0]) setTimeout(pump, queue[0].dueAt - performance.now());
  }
  return (bytes, deliver) => {
    freeAt = Math.max(freeAt, performance.now()) + (bytes * 8000) / bitsPerSecond;
    if (queue.push({ dueAt: freeAt + roundTripMs / 2, deliver }) === 1) pump();
  };
}

/** Stands in for `ssh -L` to a port on loopback. As there, a new connection costs a round trip. */
export async function openTunnel(port: number, line: Line = LOOPBACK): Promise<Tunnel> {
  const [out, back] = [createLane(line), createLane(line)];
  const sockets = new Set<Socket>();
  let bytes = 0;

  function carry(from: Socket, to: Socket, lane: typeof out): void {
    from.on('data', (data: Buffer) => {
      for (let at = 0; at < data.length; at += PIECE_BYTES) {
        const piece = data.subarray(at, at + PIECE_BYTES);
        lane(piece.length, () => to.write(piece));
      }
    });
    from.on('close', () => lane(0, () => to.end()));
  }

  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const socket of [near, far]) sockets.add(socket.on('error', () => socket.destroy()));
    far.on('data', ({ length }) => {
      bytes += length;
    });
    carry(far, near, back);
    setTimeout(() => carry(near, far, out), line.roundTripMs);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    takeBytes() {
      const taken = bytes;
      bytes = 0;
      return taken;
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
