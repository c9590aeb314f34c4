import { seqParam, setParams } from '../views/shared/address.ts';
import { ask } from '../views/shared/use-answer.ts';

export const LONG_STEP = 100;

/** A whole journey through the past is one entry in the browser's history. */
export function travelTo(seq: number, { isPassing = false } = {}): void {
  setParams({ at: seq }, { replace: seqParam('at') !== undefined, isPassing });
}

export function returnToPresent(): void {
  setParams({ at: undefined, changes: undefined });
}

const KEY_REPEAT_MS = 100;

let steppedAt = -Infinity;
let lastStep: Promise<void> = Promise.resolve();

/** Steps wait for each other, so that quick key presses all count. */
export function stepBy(by: number): void {
  lastStep = lastStep.then(async () => {
    const at = seqParam('at');
    if (at === undefined && by > 0) return;
    const seq = await ask('step', { by }, { at, isUtc: true });
    if (seq !== null) travelTo(seq, { isPassing: performance.now() - steppedAt < KEY_REPEAT_MS });
    steppedAt = performance.now();
  });
}
