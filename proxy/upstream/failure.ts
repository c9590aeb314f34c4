import type { Server } from '../settings/settings.ts';
import { errorCode } from '../system-error.ts';

export type Failure = { slug: 'unreachable' | 'timeout'; detail: string };

/** The fault lies with the forward proxy, not the server. */
export class TunnelError extends Error {
  constructor(cause: unknown) {
    super(errorCode(cause) || (cause instanceof Error ? cause.message : String(cause)));
  }
}

export class StreamTimeout extends Error {
  readonly code = 'STREAM_TIMEOUT';
}

const SLOW = /^(?:UND_ERR_(?:HEADERS|BODY)|STREAM)_TIMEOUT$/;

/** By error code; the first match counts. */
const CAUSES: [RegExp, string][] = [
  [/ECONNREFUSED/, 'nothing listens there. Start cellos-server, or correct the address'],
  [/ENOTFOUND|EAI_/, 'the host name does not resolve. Check its spelling, and your DNS or VPN'],
  [
    /UNREACH|ETIMEDOUT|CONNECT_TIMEOUT/,
    'no connection could be made. Check the address, and your network or VPN',
  ],
  [/ALTNAME/, 'its certificate is for another name. Use the name that the certificate gives'],
  [/EXPIRED|NOT_YET_VALID/, "its certificate is out of date. Renew it, or check this machine's clock"],
  [/CERT|SIGNATURE/, 'its certificate is not trusted. For a private CA, restart with --ca <PEM file>'],
  [/SSL|EPROTO/, 'the TLS handshake failed. If the server speaks plain http, use http:// in the address'],
  [/ECONNRESET|EPIPE|UND_ERR_SOCKET/, 'it closed the connection. It may be restarting, or may want https://'],
];
const UNKNOWN = 'its answer was not understood. Check that this is the address of cellos-server';

/** Built from error codes, never messages, which can quote what was sent or received. */
export function explainFailure(
  error: unknown,
  { address, forwardProxy }: Server,
  timeoutMs: number,
): Failure {
  if (error instanceof TunnelError) {
    return {
      slug: 'unreachable',
      detail: `Cannot reach ${address} through the proxy ${forwardProxy?.host}: ${error.message}. Check HTTPS_PROXY or HTTP_PROXY, or list the server in NO_PROXY.`,
    };
  }
  const code = errorCode(error);
  if (SLOW.test(code)) {
    return {
      slug: 'timeout',
      detail: `${address} did not answer within ${timeoutMs / 1000} s. Check its load, or restart with a longer --timeout.`,
    };
  }
  const cause = CAUSES.find(([codes]) => codes.test(code))?.[1] ?? UNKNOWN;
  return { slug: 'unreachable', detail: `Cannot reach ${address}${code && ` (${code})`}: ${cause}.` };
}
