import { objectOf, parseJson, textOf } from '../../cellos/json.ts';
import { clip, duration } from '../../lib/words.ts';
import { MS } from './timings.ts';

export type FaultKind =
  'signed-out' | 'proxy' | 'silence' | 'server' | 'token' | 'broker' | 'full' | 'reply' | 'stream';

/** Why the console is not live, and what to do about it. */
export interface FaultReport {
  kind: FaultKind;
  cause: string;
  cure: string;
}

export class Fault extends Error {
  readonly report: FaultReport;

  constructor(kind: FaultKind, cause: string, cure: string) {
    super(cause);
    this.report = { kind, cause, cure };
  }
}

/** The server's stream is not the one that the loaded events came from. */
export class HistoryReplaced extends Error {}

export function reportOf(error: unknown): FaultReport {
  if (error instanceof Fault) return error.report;
  return { kind: 'reply', cause: 'The console could not read what the server sent', cure: String(error) };
}

export const noBroker = (): Fault =>
  new Fault(
    'broker',
    'The server cannot reach its broker',
    'Check that nats-server is running with JetStream. If cellos-server started without it, restart cellos-server.',
  );

const brokerFull = (): Fault =>
  new Fault(
    'full',
    'The broker is full, or is refusing new readers',
    'Each request for events takes one of its limited consumers for five minutes, so the console is asking less often. If this lasts longer, look for a script that pages through /v1/events, or the server cannot reach its broker’s stream.',
  );

export const isOfBroker = (report: FaultReport | undefined): boolean =>
  report?.kind === 'broker' || report?.kind === 'full';

export const proxyDown = (): Fault =>
  new Fault(
    'proxy',
    'cellctl-webui is not answering',
    'Check that it is running, and your SSH tunnel if you use one. If it was restarted, open the new link that it printed.',
  );

export const silence = (milliseconds: number): Fault =>
  new Fault(
    'silence',
    `No answer for ${duration(milliseconds)}`,
    'The connection may have hung. Check the server, and your SSH tunnel if you use one.',
  );

export const serverSlow = (milliseconds: number): Fault =>
  new Fault(
    'server',
    `No answer for ${duration(milliseconds)}`,
    'cellctl-webui is still waiting for the server, for as long as --timeout allows.',
  );

export const streamClosed = (reason: string): Fault =>
  new Fault(
    'stream',
    `The event stream closed${reason ? ` (${clip(reason, 120)})` : ''}`,
    'If it stays closed, check that nothing between cellctl-webui and the server blocks WebSockets.',
  );

export const streamStalled = (): Fault =>
  new Fault('stream', 'The event stream stopped delivering', 'The console is opening a new one.');

export const historyStalled = (): Fault =>
  new Fault('stream', 'The server stopped sending history', 'The console is asking again.');

export function unexpectedReply(path: string, body: string): Fault {
  const what = body.trimStart().startsWith('<') ? 'an HTML page' : 'something other than CellOS JSON';
  return new Fault(
    'reply',
    `The server answered ${path} with ${what}`,
    'Check that --server points at cellos-server, and not at a login page or another service.',
  );
}

export function faultOfReply(path: string, reply: Response, body: string, waitedMs: number): Fault {
  const problem = objectOf(parseJson(body));
  const detail = clip(textOf(problem.detail) ?? '', 400);
  // Only the proxy can set this header, which tells its own 401 from the server's.
  const ours = reply.headers.get('Cellctl-Problem');
  if (ours === 'signed-out') return new Fault('signed-out', 'Signed out', detail);
  if (ours !== null) {
    const cause = reply.status >= 500 ? 'The server is unreachable' : 'cellctl-webui refused the request';
    return new Fault('server', cause, detail);
  }
  if (reply.status === 401 || reply.status === 403) {
    return new Fault(
      'token',
      `The server refused the API token (${reply.status})`,
      'Restart cellctl-webui with the right --token, CELLCTL_TOKEN or api_token.',
    );
  }
  if (reply.status === 503 && path === '/v1/events')
    return waitedMs < MS.brokerTimeout ? brokerFull() : noBroker();
  if (reply.status < 500) return unexpectedReply(`${path} (${reply.status})`, body);
  return new Fault(
    'server',
    `The server answered ${path} with error ${reply.status}`,
    `${detail && `It says: ${detail}. `}Check the log of cellos-server, and of any gateway in front of it.`,
  );
}
