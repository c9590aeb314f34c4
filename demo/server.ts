import { randomUUID } from 'node:crypto';
import { createApi } from './api.ts';
import { Cellos } from './cellos.ts';
import { feed } from './feed.ts';
import { listen } from './listener.ts';

export interface ServerOptions {
  port?: number;
  token?: string;
}

export interface Controls extends Pick<Cellos, 'publish' | 'createFormation' | 'setFormationStatus'> {
  lastSeq(): number;
  /** Drops older events, as retention does. The snapshots keep what they learnt from them. */
  trim(firstSeqKept: number): void;
}

export interface SimulatedServer extends Controls {
  url: string;
  token: string;
  close(): Promise<void>;
}

/** Serves a simulated cellos-server on loopback; an empty one unless given its state. */
export async function startServer(
  { port, token = randomUUID() }: ServerOptions = {},
  cellos: Cellos = new Cellos(),
): Promise<SimulatedServer> {
  const { url, close } = await listen(
    {
      answer: createApi(cellos, token).fetch,
      subscribe: (subscriber) => feed(subscriber, cellos.stream),
    },
    port,
  );
  return { url, token, close, ...controlsOf(cellos) };
}

export function controlsOf(cellos: Cellos): Controls {
  return {
    publish: (event) => cellos.publish(event),
    createFormation: (manifest) => cellos.createFormation(manifest),
    setFormationStatus: (id, state, details) => cellos.setFormationStatus(id, state, details),
    lastSeq: () => cellos.stream.lastSeq,
    trim: (firstSeqKept) => cellos.stream.trim(firstSeqKept),
  };
}
