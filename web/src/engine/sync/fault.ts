import { objectOf, parseJson, textOf } from '../../cellos/json.ts';
import { clip, duration } from '../../lib/words.ts';
import { MS } from './timings.ts';

/** Why the console is not live, and what to do about it. */
export interface FaultReport {
  kind: 'signed-out' | 'proxy' | 'silence' | 'server' | 'token' | 'broker' | 'full' | 'reply' | 'stream';
  cause: string;
  cure: string;
}

export class Fault extends Error {
  readonly report: FaultReport;

  constructor(report: FaultReport) {
    super(report.cause);
    this.report = report;
  }
}

/** The server's stream is not the one that the loaded events came from. */
export class HistoryReplaced extends Error {}

export function reportOf(error: unknown): FaultReport {
  if (error instanceof Fault) return error.report;
  return { kind: 'reply', cause: 'The console could not read what the server sent', cure: String(error) };
}

export const NO_BROKER: FaultReport = {
  kind: 'broker',
  cause: 'The server cannot reach its broker',
  cure: 'Check that nats-server is running with JetStream. If cellos-server started without it, restart cellos-server.',
};

const BROKER_FULL: FaultReport = {
  kind: 'full',
  cause: 'The broker is full, or is refusing new readers',
  cure: 'Each request for events takes one of its limited consumers for five minutes, so the console is asking less often. If this lasts longer, look for a script that pages through /v1/events, or the server cannot reach its broker’s stream.',
};

export const isOfBroker = (report: FaultReport | undefined): boolean =>
  report?.kind === 'broker' || report?.kind === 'full';

export const PROXY_DOWN: FaultReport = {
  kind: 'proxy',
  cause: 'cellctl-webui is not answering',
  cure: 'Check that it is running, and your SSH tunnel if you use one. If it was restarted, open the new link that it printed.',
};

export const silence = (milliseconds: number): FaultReport => ({
  kind: 'silence',
  cause: `No answer for ${duration(milliseconds)}`,
  cure: 'The connection may have hung. Check the server, and your SSH tunnel if you use one.',
});

export const serverSlow = (milliseconds: number): FaultReport => ({
  kind: 'server',
  cause: `No answer for ${duration(milliseconds)}`,
  cure: 'cellctl-webui is still waiting for the server, for as long as --timeout allows.',
});

export const streamClosed = (reason: string): FaultReport => ({
  kind: 'stream',
  cause: `The event stream closed${reason ? ` (${clip(reason, 120)})` : ''}`,
  cure: 'If it stays closed, check that nothing between cellctl-webui and the server blocks WebSockets.',
});

export const STREAM_STALLED: FaultReport = {
  kind: 'stream',
  cause: 'The event stream stopped delivering',
  cure: 'The console is opening a new one.',
};

export const HISTORY_STALLED: FaultReport = {
  kind: 'stream',
  cause: 'The server stopped sending history',
  cure: 'The console is asking again.',
};

export function unexpectedReply(path: string, body: string): FaultReport {
  const what = body.trimStart().startsWith('<') ? 'an HTML page' : 'something other than CellOS JSON';
  return {
    kind: 'reply',
    cause: `The server answered ${path} with ${what}`,
    cure: 'Check that --server points at cellos-server, and not at a login page or another service.',
  };
}

export function faultOfReply(path: string, reply: Response, body: string, waitedMs: number): FaultReport {
  const problem = objectOf(parseJson(body));
  const detail = clip(textOf(problem.detail) ?? '', 400);
  // Only the proxy can set this header, so it tells the proxy's errors, such as a 401, from the server's.
  const ours = reply.headers.get('Cellctl-Problem');
  if (ours === 'signed-out') return { kind: 'signed-out', cause: 'Signed out', cure: detail };
  if (ours !== null) {
    const cause = reply.status >= 500 ? 'The server is unreachable' : 'cellctl-webui refused the request';
    return { kind: 'server', cause, cure: detail };
  }
  if (reply.status === 401 || reply.status === 403) {
    return {
      kind: 'token',
      cause: `The server refused the API token (${reply.status})`,
      cure: 'Restart cellctl-webui with the right --token, CELLCTL_TOKEN or api_token.',
    };
  }
  if (reply.status === 503 && path === '/v1/events')
    return waitedMs < MS.brokerTimeout ? BROKER_FULL : NO_BROKER;
  if (reply.status < 500) return unexpectedReply(`${path} (${reply.status})`, body);
  return {
    kind: 'server',
    cause: `The server answered ${path} with error ${reply.status}`,
    cure: `${detail && `It says: ${detail}. `}Check the log of cellos-server, and of any gateway in front of it.`,
  };
}
