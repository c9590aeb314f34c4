import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { type EventStream, isReadable } from './event-stream.ts';

const PING_INTERVAL_MS = 25_000;
const FRAMES_PER_WRITE = 256;

export interface Subscriber {
  webSocket: WebSocket;
  socket: Duplex;
  since: number | undefined;
}

export type EventSource = Pick<EventStream, 'lastSeq' | 'read' | 'watch'>;

/** Sends one frame an event. It reads from the stream only as fast as the subscriber takes them. */
export function feed({ webSocket, socket, since }: Subscriber, source: EventSource): void {
  let cursor = since ?? source.lastSeq;
  let busy = false;

  const send = (): void => {
    const entries = webSocket.readyState === webSocket.OPEN ? source.read(cursor, FRAMES_PER_WRITE) : [];
    busy = entries.length > 0;
    if (!busy) return;
    socket.cork();
    for (const entry of entries) {
      if (isReadable(entry)) webSocket.send(entry.frame, { binary: false });
      cursor = entry.seq;
    }
    socket.uncork();
    if (socket.writableNeedDrain) socket.once('drain', () => setImmediate(send));
    else setImmediate(send);
  };

  const wake = (): void => {
    if (busy) return;
    busy = true;
    setImmediate(send);
  };

  const unwatch = source.watch(wake);
  const pings = setInterval(() => webSocket.ping(), PING_INTERVAL_MS);
  webSocket.on('close', () => {
    unwatch();
    clearInterval(pings);
  });
  wake();
}
