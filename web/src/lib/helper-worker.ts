import { expose } from 'comlink';

/** A worker that takes work off the engine's thread. */
export interface HelperWorker {
  port: MessagePort;
  /** Settles, with nothing, if the worker dies or cannot be loaded. */
  death: Promise<undefined>;
  stop(): void;
}

/**
 * Asks the page to start a helper, since in Firefox `new Worker` within a worker may never return.
 * Calls then go straight to the helper, and only its end goes through the page.
 */
export function startHelper(): HelperWorker {
  const [calls, life] = [new MessageChannel(), new MessageChannel()];
  postMessage({ wantsHelper: true }, { transfer: [calls.port2, life.port2] });
  return {
    port: calls.port1,
    death: new Promise((resolve) => {
      life.port1.onmessage = () => resolve(undefined);
    }),
    stop() {
      life.port1.postMessage('stop');
      life.port1.close();
      calls.port1.close();
    },
  };
}

/** The helper's own end: answers `calls` on the port that the page hands it. */
export function serveAsHelper(calls: object): void {
  addEventListener('message', ({ ports: [port] }) => expose(calls, port), { once: true });
}
