import type { Clock } from '../../lib/clock.ts';
import { Pause } from '../../lib/clock.ts';
import type { Ports } from './ports.ts';
import { MS } from './timings.ts';

const BROWSER_CONNECTIONS = 6;

export interface PatienceHost {
  clock: Clock;
  /** Gives the proxy's `--timeout`, in milliseconds. */
  askProxy(signal: AbortSignal): Promise<number>;
  /** The proxy is there, and has waited this long for the server. */
  serverIsSlow(milliseconds: number): void;
}

/**
 * Calls `giveUp` when a request has been silent for too long: soon for a hung tunnel, but for a slow server
 * only after the proxy's `--timeout`. Returns a function that ends the watch.
 */
export function watchSilence(host: PatienceHost, giveUp: (milliseconds: number) => void): () => void {
  const { clock } = host;
  const since = clock.now();
  let isOver = false;
  const check = async (): Promise<void> => {
    const silence = clock.now() - since;
    const asking = new AbortController();
    const timeoutMs = await new Promise<number>((resolve) => {
      cancel = clock.after(MS.proxyAnswer, () => resolve(0));
      host.askProxy(asking.signal).then(resolve, () => resolve(0));
    });
    cancel();
    asking.abort();
    if (isOver) return;
    if (silence >= timeoutMs + MS.requestSilence || timeoutMs === 0) return giveUp(silence);
    host.serverIsSlow(silence);
    cancel = clock.after(MS.requestSilence, check);
  };
  let cancel = clock.after(MS.requestSilence, check);
  return () => {
    isOver = true;
    cancel();
  };
}

/** Sends a request down each of the browser's connections, and aborts those that hang, which closes them. */
export async function dropDeadConnections(fetch: Ports['fetch'], clock: Clock): Promise<void> {
  const testing = new AbortController();
  const tests = Array.from({ length: BROWSER_CONNECTIONS }, () =>
    fetch('/console/info', { signal: testing.signal, cache: 'no-store' }),
  );
  await Promise.race([Promise.allSettled(tests), new Pause(clock).wait(MS.proxyAnswer)]);
  testing.abort();
}
