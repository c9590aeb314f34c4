/** A longer round spends less of its time on starting. */
const FUZZ_ROUNDS = 3;

/** A property test's parameters. `npm run fuzz` gives it a fresh seed. Its test needs the tag `property`. */
export function seeded(seed: number, numRuns = 100): { seed: number; numRuns: number } {
  const fresh = process.env.CELLCTL_WEBUI_FUZZ_SEED;
  return fresh ? { seed: Number(fresh), numRuns: FUZZ_ROUNDS * numRuns } : { seed, numRuns };
}
