import { seqParam, setParams } from '../views/shared/address.ts';
import { ask } from '../views/shared/use-answer.ts';

export const LONG_STEP = 100;

/** A whole journey through the past is one entry in the browser's history. */
export function travelTo(seq: number): void {
  setParams({ at: seq }, { replace: seqParam('at') !== undefined });
}

export function returnToPresent(): void {
  setParams({ at: undefined, changes: undefined });
}

let lastStep: Promise<void> = Promise.resolve();

/** Steps wait for each other, so that quick key presses all count. */
export function stepBy(by: number): void {
  lastStep = lastStep.then(async () => {
    const at = seqParam('at');
    if (at === undefined && by > 0) return;
    const seq = await ask('step', { by }, { at, isUtc: true });
    if (seq !== null) travelTo(seq);
  });
}
