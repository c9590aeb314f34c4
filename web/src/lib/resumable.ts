/** Long work that can stop after each step. Whoever needs the result first does the steps that are left. */
export interface Resumable<Result> {
  steps: Iterable<void>;
  finish(): Result;
}

export function resumable<Result>(work: Generator<void, Result>): Resumable<Result> {
  let result: Result;
  const steps = (function* () {
    result = yield* work;
  })();
  return {
    steps,
    finish() {
      Array.from(steps);
      return result;
    },
  };
}
