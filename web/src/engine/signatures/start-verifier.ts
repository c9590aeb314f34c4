import { wrap } from 'comlink';
import type { StartVerifier } from './port.ts';
import type { VerifierCalls } from './verifier-worker.ts';

export const startVerifierWorker: StartVerifier = (keys) => {
  const worker = new Worker(new URL('./verifier-worker.ts', import.meta.url), { type: 'module' });
  const calls = wrap<VerifierCalls>(worker);
  // A worker that failed to load or was stopped never answers, and its callers must not wait for good.
  const waiting = new Set<(error: Error) => void>();
  let isGone = false;
  const stop = (): void => {
    isGone = true;
    worker.terminate();
    for (const reject of waiting) reject(new Error('The verifier has stopped.'));
  };
  worker.addEventListener('error', stop);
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
