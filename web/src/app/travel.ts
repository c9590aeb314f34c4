import { seqParam, setParams } from '../views/shared/address.ts';
import { ask } from '../views/shared/use-answer.ts';

export const LONG_STEP = 100;

/** A whole journey through the past is one entry in the browser's history. */
export function travelTo(seq: number): void {
  setParams({ at: seq }, { replace: seqParam('at') !== undefined });
}

/** Steps that were asked for while one was being answered. */
let waiting = 0;
let isStepping = false;
let returns = 0;

export function returnToPresent(): void {
  returns++;
  setParams({ at: undefined, changes: undefined });
}

async function takeSteps(): Promise<void> {
  while (waiting !== 0) {
    const [at, by, returnsBefore] = [seqParam('at'), waiting, returns];
    waiting = 0;
    if (at === undefined && by > 0) return;
    const seq = await ask('step', { by }, { at, isUtc: true });
    // The reader has gone elsewhere in the meantime.
    if (returns !== returnsBefore || seqParam('at') !== at) waiting = 0;
    else if (seq !== null) travelTo(seq);
  }
}

/** Quick key presses all count, and are taken together, so that none lingers in a queue. */
export function stepBy(by: number): void {
  waiting += by;
  if (isStepping) return;
  isStepping = true;
  void takeSteps().finally(() => {
    isStepping = false;
  });
}
