import { wrap } from 'comlink';
import { startHelper } from '../../lib/helper-worker.ts';
import type { StartVerifier, VerifierPort } from './port.ts';
import type { VerifierCalls } from './verifier-worker.ts';

/** Chromium verifies on the calling thread, so one worker would use only one core. */
const MOST_WORKERS = 2;

const startWorker: StartVerifier = (keys) => {
  const worker = startHelper('verifier');
  const calls = wrap<VerifierCalls>(worker.port);
  // A worker that failed to load or was stopped never answers, and its callers must not wait for good.
  const waiting = new Set<(error: Error) => void>();
  let isGone = false;
  const stop = (): void => {
    isGone = true;
    worker.stop();
    for (const reject of waiting) reject(new Error('The verifier has stopped.'));
  };
  void worker.death.then(stop);
  void calls.setKeys(keys);
  return {
    stop,
    checkAll: (texts) =>
      new Promise((resolve, reject) => {
        waiting.add(reject);
        if (isGone) stop();
        void calls
          .checkAll(texts)
          .then(resolve, reject)
          .finally(() => waiting.delete(reject));
      }),
  };
};

export const startVerifierWorkers: StartVerifier = (keys) => {
  const length = Math.min(MOST_WORKERS, navigator.hardwareConcurrency);
  const workers = Array.from({ length }, () => startWorker(keys));
  let turn = 0;
  return {
    checkAll: (texts) => (workers[turn++ % length] as VerifierPort).checkAll(texts),
    stop() {
      for (const worker of workers) worker.stop();
    },
  };
};
