/** A browser has six connections to the proxy for all its tabs. Long downloads leave half of them free. */
const TURNS = ['cellctl-download-1', 'cellctl-download-2', 'cellctl-download-3'];

/** Queues for every turn at once, and takes the first that comes. */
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
