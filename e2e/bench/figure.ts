/** One row of the benchmark's table. `met` is undefined where there is no target, or nothing to compare with. */
export type Figure = { what: string; measured: string; target: string; met: boolean | undefined };

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;
export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;

export const untargeted = (what: string, measured: string): Figure => ({
  what,
  measured,
  target: '',
  met: undefined,
});

/** A row for `ratio`, ours against a baseline. With a `limit`, its target is to be at most that. */
export function ratioFigure(what: string, ratio: number, limit: number | undefined, detail: string): Figure {
  if (limit === undefined) return untargeted(what, `${ratio.toFixed(2)}×: ${detail}`);
  return {
    what,
    measured: `${ratio.toFixed(2)}×: ${detail}`,
    target: `at most ${limit}×`,
    met: ratio <= limit,
  };
}

export function skipped(what: string, why: string): Figure {
  return untargeted(what, `skipped: ${why}`);
}
