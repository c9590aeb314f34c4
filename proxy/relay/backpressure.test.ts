import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { BUILT_CLI, DEV_CLI } from '../../e2e/support/proxy.ts';
import { mockServer, openStream, type Rig, signedInProxy } from '../testing/rig.ts';

const MB = 1_000_000;
const OFFERED = 1000 * MB;
// Random, and longer than deflate looks back, so that it fills the buffers even when compressed.
const PIECE = Buffer.from(randomBytes(30_000).toString('base64'));

/** Writes as fast as the other end takes it, and counts. */
function offer(sink: Writable, write: () => void) {
  const progress = { sent: 0 };
  const pump = () => {
    for (
      ;
      progress.sent < OFFERED && !sink.writableNeedDrain && !sink.destroyed;
      progress.sent += PIECE.length
    )
      write();
  };
  sink.on('drain', pump);
  pump();
  return progress;
}

describe.each([
  ['built', 'port', BUILT_CLI],
  ['built', 'socket', BUILT_CLI],
  ['dev', 'port', DEV_CLI],
])('a browser that stops reading stops the server (%s, on the %s)', (mode, listener, command) => {
  // A new process for each test, because the peak of its memory is never reset.
  let rig: Rig;
  beforeEach(async () => {
    const server = await mockServer();
    rig = { server, ...(await signedInProxy({ server: server.url, command }, listener)) };
  });

  async function expectStallThenFlow(progress: { sent: number }, resume: () => void) {
    // Each round trip is a turn of the proxy's loop in which it could have read more.
    for (let still = 0; still < 30; ) {
      const before = progress.sent;
      await rig.client.send('/console/info');
      still = progress.sent === before ? still + 1 : 0;
    }
    // What did leave the server sits in the kernel's socket buffers.
    expect(progress.sent).toBeLessThan(100 * MB);
    // Under `npm run dev` the process also holds Vite.
    if (mode === 'built' && process.platform === 'linux') {
      const peakKb = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${rig.proxy.pid}/status`, 'utf8'))?.[1];
      expect(Number(peakKb) * 1024).toBeLessThan(150 * MB);
    }
    const stalledAt = progress.sent;
    resume();
    await vi.waitUntil(() => progress.sent > stalledAt + MB, { timeout: 30_000, interval: 1 });
  }

  test.each([undefined, 'gzip'])('a reply, with encoding %s', async (encoding) => {
    let progress = { sent: 0 };
    rig.server.answer = (_request, reply) => {
      progress = offer(reply, () => reply.write(PIECE));
    };
    const reply = await rig.client.start('/v1/cells', { headers: { 'accept-encoding': encoding } });
    await expectStallThenFlow(progress, () => reply.resume());
    reply.destroy();
  });

  test('a range', async () => {
    const asking = rig.client.start('/console/events?from=1&to=2', {
      headers: { 'accept-encoding': 'gzip' },
    });
    const upstream = await rig.server.nextStream();
    upstream.ws.send('{"event":{},"seq":1}');
    const reply = await asking;
    const progress = offer(upstream.socket, () => upstream.ws.send(PIECE, { binary: false }));
    await expectStallThenFlow(progress, () => reply.resume());
    reply.destroy();
  });

  test.each([undefined, 'cellctl.batch.v1'])('the stream, with subprotocol %s', async (protocol) => {
    const { upstream, browser } = await openStream(rig, protocol);
    browser.ws.pause();
    const progress = offer(upstream.socket, () => upstream.ws.send(PIECE, { binary: false }));
    await expectStallThenFlow(progress, () => browser.ws.resume());
  });
});
