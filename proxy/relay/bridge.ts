import { isUtf8 } from 'node:buffer';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { errorCode } from '../system-error.ts';
import type { Mask } from '../upstream/mask.ts';
import { MAX_FRAME_BYTES } from '../upstream/upstream.ts';
import { BATCH_PROTOCOL, createBatcher } from './batch.ts';
import { watchLinks } from './liveness.ts';

export type End = { ws: WebSocket; socket: Socket };

/** Our own reasons to close, with codes from the private range (RFC 6455 §7.4.2) that echo HTTP's. */
const LOST = [4502, 'The connection to the server was lost.'] as const;
const SILENT = [4504, 'The server stopped answering.'] as const;
const OVERSIZED = [4413, `The server sent a frame of over ${MAX_FRAME_BYTES / 2 ** 20} MB.`] as const;

/** Two codes that stand for the lack of one, and cannot be sent (RFC 6455 §7.4.1). */
const NO_CODE = 1005;
const NO_CLOSE_FRAME = 1006;

/** With this much waiting to be compressed or sent, the server is not read. */
const MAX_WAITING_BYTES = 512 * 1024;

/** A compressed frame makes a trip to another thread, which would only delay an event or two. */
const MIN_COMPRESSED_BYTES = 2048;

/** Carries frames one way. Nothing listens to the browser's messages, so none can reach the server. */
export function bridge(server: End, browser: End, mask: Mask): void {
  const isBatched = browser.ws.protocol === BATCH_PROTOCOL;
  const hasRoom = (): boolean => browser.ws.bufferedAmount < MAX_WAITING_BYTES;
  function onSent(): void {
    if (server.ws.isPaused && hasRoom()) server.ws.resume();
  }
  function send(data: Buffer, binary: boolean): void {
    const compress = isBatched && data.length >= MIN_COMPRESSED_BYTES;
    browser.ws.send(mask.bytes(data), { binary, compress }, onSent);
    if (!hasRoom()) server.ws.pause();
  }

  const batcher = isBatched ? createBatcher((batch) => send(batch, false)) : undefined;
  // A browser drops the connection at text that is not UTF-8 (RFC 6455 §8.1), so that goes as binary.
  server.ws.on('message', batcher?.add ?? ((data: Buffer, binary) => send(data, binary || !isUtf8(data))));

  function close(code?: number, reason?: string | Buffer): void {
    batcher?.flush();
    browser.ws.close(code, reason);
  }
  server.ws.on('error', (error) => {
    if (errorCode(error) === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') close(...OVERSIZED);
  });
  server.ws.on('close', (code, reason) => {
    if (code === NO_CLOSE_FRAME) close(...LOST);
    else if (code === NO_CODE) close();
    else close(code, isUtf8(reason) ? mask.bytes(reason) : '');
  });

  const stopWatching = watchLinks(server, browser, {
    onBeat() {
      // A page cannot see pings, so an empty batch shows it that the stream is alive.
      if (isBatched) browser.ws.send('', { compress: false });
    },
    onServerSilent() {
      close(...SILENT);
      server.ws.terminate();
    },
    onBrowserSilent: () => browser.ws.terminate(),
  });
  // After an error `ws` closes the connection itself.
  browser.ws.on('error', () => {}).on('close', stopWatching);
}
