import { currentAt, setParams, useAt, useAtTime } from '../client/address.ts';
import { engineStatus, useStatus } from '../client/status.ts';
import { ask } from '../client/use-answer.ts';
import { isAtHand } from '../engine/status.ts';
import { useIsAwaited } from '../views/widgets/awaited.tsx';

export const LONG_STEP = 100;

export function useIsMomentAwaited(): boolean {
  const time = useAtTime();
  const isSought = useStatus(({ past }) => time !== undefined && past?.located?.time !== time);
  return useIsAwaited(useAt()) || isSought;
}

/** Moves within the past replace the browser's history entry, so one Back returns to the present. */
export function travelTo(moment: number | Date): void {
  const at = typeof moment === 'number' ? moment : moment.toISOString().replace('.000', '');
  setParams({ at }, { replace: currentAt() !== undefined });
}

/** The sum of the steps that were asked for while the engine was answering an earlier one. */
let waiting = 0;
let isStepping = false;
let returns = 0;

export function returnToPresent(): void {
  returns++;
  setParams({ at: undefined, changes: undefined });
}

async function takeSteps(): Promise<void> {
  while (waiting !== 0) {
    const [at, by, returnsBefore] = [currentAt(), waiting, returns];
    waiting = 0;
    if (at === undefined && by > 0) return;
    const isFar = at !== undefined && !isAtHand(at, engineStatus.get());
    const seq = isFar ? Math.max(1, at + by) : await ask('step', { by }, { at, isUtc: true });
    // The reader has gone elsewhere in the meantime.
    if (returns !== returnsBefore || currentAt() !== at) waiting = 0;
    else if (seq !== null) travelTo(seq);
  }
}

/** Steps that come while the engine is answering are added up and taken as one, so that no key press is lost or late. */
export function stepBy(by: number): void {
  waiting += by;
  if (isStepping) return;
  isStepping = true;
  void takeSteps().finally(() => {
    isStepping = false;
  });
}
