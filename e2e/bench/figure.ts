/** One row of the benchmark's table. `met` is undefined where there is no target, or nothing to compare with. */
export type Figure = { what: string; measured: string; target: string; met: boolean | undefined };

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;
export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;

/** A row whose target is that `ratio`, ours against its baseline, is at most `limit`. */
export function ratioFigure(what: string, ratio: number, limit: number, detail: string): Figure {
  return {
    what,
    measured: `${ratio.toFixed(2)}×: ${detail}`,
    target: `at most ${limit}×`,
    met: ratio <= limit,
  };
}

export function skipped(what: string, why: string): Figure {
  return { what, measured: `skipped: ${why}`, target: '', met: undefined };
}
