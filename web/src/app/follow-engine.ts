import type { Status } from '../engine/status.ts';
import { engine, engineStatus, queryClient } from '../views/shared/engine.ts';

const FRAME_MS = 8;
const LONGEST_REST_MS = 500;
const HIDDEN_REST_MS = 1000;
const ENGINE_SILENCE_MS = 10_000;

const ENGINE_SILENT: Partial<Status> = {
  connection: 'reconnecting',
  isCatchingUp: false,
  fault: {
    kind: 'stream',
    cause: 'The console’s engine is not answering',
    cure: 'If this lasts, reload the page.',
  },
};

/** Asks every open question again whenever the engine has changed, no faster than it can answer. */
export async function followEngine(): Promise<never> {
  let endRest = (): void => {};
  addEventListener('online', () => engine.connect());
  addEventListener('offline', () => engine.wake());
  document.addEventListener('visibilitychange', () => {
    endRest();
    if (!document.hidden) void engine.wake();
  });
  for (;;) {
    // A worker that has died would otherwise leave the page saying "live" for good.
    const alarm = setTimeout(
      () => engineStatus.set({ ...engineStatus.get(), ...ENGINE_SILENT }),
      ENGINE_SILENCE_MS,
    );
    const status = await engine.statusAfter(engineStatus.get().revision);
    const startedAt = performance.now();
    // The answers come first, so that `data-seq` is never ahead of what is shown.
    if (status.historyId === engineStatus.get().historyId) {
      await queryClient.refetchQueries({ type: 'active' }, { cancelRefetch: false });
    }
    clearTimeout(alarm);
    engineStatus.set(status);
    const rest = Math.min(LONGEST_REST_MS, Math.max(FRAME_MS, 2 * (performance.now() - startedAt)));
    await new Promise<void>((resolve) => {
      endRest = resolve;
      setTimeout(resolve, document.hidden ? HIDDEN_REST_MS : rest);
    });
  }
}
