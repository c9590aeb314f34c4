/** One row of the benchmark's table. `met` is undefined where there is no target, or nothing to compare with. */
export type Figure = { what: string; measured: string; target: string; met: boolean | undefined };
