import type { Query } from '@tanstack/react-query';
import type { Status } from '../engine/status.ts';
import { zone } from '../ui/preferences.ts';
import { currentAddress, onAddress } from './address.ts';
import { engine } from './engine.ts';
import { historyRequestOf } from './history-request.ts';
import { queryClient } from './query-client.ts';
import { engineStatus } from './status.ts';

/** A round that takes no longer than this is repeated every frame. */
const QUICK_ROUND_MS = 30;
const FRAME_MS = 16;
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

const phaseOf = ({ connection, history, past }: Status): string =>
  `${connection} ${history?.loading?.what} ${past?.shown?.first.seq} ${past?.search?.state}`;

/** The engine hears of a new address before any question that follows from it. */
function followAddress(): void {
  let told = '';
  const tell = (): void => {
    const request = historyRequestOf(currentAddress(), zone.get() === 'utc');
    if (JSON.stringify(request) !== told) void engine.visit(request);
    told = JSON.stringify(request);
  };
  zone.listen(tell);
  onAddress(tell);
}

/** Asks every open question again whenever the engine has changed, no faster than it can answer. */
export async function followEngine(): Promise<never> {
  let endRest = (): void => {};
  let usualMs = 0;
  followAddress();
  addEventListener('online', () => engine.connect());
  addEventListener('offline', () => engine.wake());
  document.addEventListener('visibilitychange', () => {
    endRest();
    if (!document.hidden) void engine.wake();
  });
  for (;;) {
    // A worker that has died would otherwise leave the page saying "Live" for good.
    const silence = setTimeout(
      () => engineStatus.set({ ...engineStatus.get(), ...ENGINE_SILENT }),
      ENGINE_SILENCE_MS,
    );
    const status = await engine.statusAfter(engineStatus.get().revision);
    const startedAt = performance.now();
    // The answers come first, so that `data-seq` is never ahead of what is shown.
    const before = engineStatus.get();
    if (status.historyId === before.historyId) {
      const isSettling = phaseOf(status) !== phaseOf(before);
      // Background answers refresh themselves, except when loading or the connection reaches a new phase.
      const predicate = ({ meta }: Query): boolean => isSettling || !meta?.isBackground;
      await queryClient.refetchQueries({ type: 'active', predicate }, { cancelRefetch: false });
    }
    clearTimeout(silence);
    // While connecting, a rest would hold back the first rows.
    const took = status.connection === 'connecting' ? 0 : performance.now() - startedAt;
    // An average, so that one slow round does not delay the next event.
    usualMs += (took - usualMs) / 4;
    const rest = Math.min(LONGEST_REST_MS, 2 * (Math.min(took, usualMs) - QUICK_ROUND_MS));
    engineStatus.set(status);
    await new Promise<void>((resolve) => {
      endRest = resolve;
      // Frames stop in a hidden tab, so a timer always stands behind them.
      const isQuick = rest < FRAME_MS && !document.hidden;
      if (isQuick) requestAnimationFrame(() => resolve());
      setTimeout(resolve, isQuick || document.hidden ? HIDDEN_REST_MS : rest);
    });
  }
}
