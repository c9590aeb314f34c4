/** A browser has six connections to the proxy for all its tabs. Long downloads leave half of them free. */
const TURNS = ['cellctl-download-1', 'cellctl-download-2', 'cellctl-download-3'];

/** A semaphore of Web Locks: waits for all three locks at once, and downloads under the first that is granted. */
export function inTurn<Result>(signal: AbortSignal, download: () => Promise<Result>): Promise<Result> {
  let isStarted = false;
  return new Promise((resolve, reject) => {
    const start = async (): Promise<void> => {
      if (isStarted) return;
      isStarted = true;
      await download().then(resolve, reject);
    };
    for (const turn of TURNS) {
      navigator.locks.request(turn, { signal }, start).catch((error: unknown) => {
        if (!isStarted) reject(error);
      });
    }
  });
}
