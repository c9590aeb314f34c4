import type { ClientRequestArgs } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { type Dispatcher, Pool } from 'undici';
import { WebSocket } from 'ws';
import { version } from '../../package.json';
import type { Server } from '../settings/settings.ts';
import { createDialer } from './dial.ts';
import { explainFailure, type Failure } from './failure.ts';
import { createMask, type Mask } from './mask.ts';

// undici parses HTTP in WebAssembly. Optimising that code takes over 30 MB, for a sliver of the work.
setFlagsFromString('--liftoff-only');

export const MAX_FRAME_BYTES = 16 * 1024 * 1024;

/** All that can be asked of the server. It takes no method, header or body, so no caller can write. */
export type Upstream = {
  address: string;
  timeoutMs: number;
  get(target: string, signal?: AbortSignal): Promise<Dispatcher.ResponseData>;
  openStream(target: string): WebSocket;
  explain(error: unknown): Failure;
  mask: Mask;
};

/** The only holder of the bearer token. Neither client here follows a redirect. */
export function createUpstream(server: Server, timeoutMs: number): Upstream {
  const { address, token } = server;
  const { origin } = new URL(address);
  const prefix = address.slice(origin.length);
  const headers = { Authorization: `Bearer ${token}`, 'User-Agent': `cellctl-webui/${version}` };
  const apiHeaders = { ...headers, Accept: 'application/json' };

  const dial = createDialer(server, timeoutMs);
  const pool = new Pool(origin, {
    connect: (_options, done) => dial(done),
    headersTimeout: timeoutMs,
    bodyTimeout: timeoutMs,
  });
  const createConnection: ClientRequestArgs['createConnection'] = (_options, done) => {
    dial(done as Parameters<typeof dial>[0]);
    return undefined;
  };

  return {
    address,
    timeoutMs,
    get: (target, signal) =>
      pool.request({ method: 'GET', path: prefix + target, headers: apiHeaders, signal }),
    openStream: (target) =>
      new WebSocket(address + target, {
        headers,
        createConnection,
        maxPayload: MAX_FRAME_BYTES,
        perMessageDeflate: false,
        // One bad frame would otherwise end the stream again at every reconnect. The relay checks instead.
        skipUTF8Validation: true,
      }),
    explain: (error) => explainFailure(error, server, timeoutMs),
    mask: createMask(token),
  };
}
