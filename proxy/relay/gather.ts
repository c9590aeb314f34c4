const FIRST_WAIT_MS = 30;
const BETWEEN_MS = 500;

/**
 * Gathers those who ask for the same key, and serves them together, at most twice a second. Nobody
 * joins a group that is already being served, so no answer is older than its question.
 */
export function createGatherer<Asker>(
  serve: (key: string, askers: Asker[]) => void,
): (key: string, asker: Asker) => void {
  const waiting = new Map<string, Asker[]>();

  function serveWaiting(key: string): void {
    const askers = waiting.get(key) ?? [];
    if (askers.length === 0) {
      waiting.delete(key);
      return;
    }
    waiting.set(key, []);
    setTimeout(serveWaiting, BETWEEN_MS, key);
    serve(key, askers);
  }

  return (key, asker) => {
    if (!waiting.has(key)) setTimeout(serveWaiting, FIRST_WAIT_MS, key);
    waiting.set(key, [...(waiting.get(key) ?? []), asker]);
  };
}
