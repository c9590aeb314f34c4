/** How many runs had a factor, of those for which it is known. */
export interface Share {
  had: number;
  of: number;
}

/** The significance level for a whole family of tests. Callers divide it by the number of tests (Bonferroni). */
export const FALSE_ALARMS = 0.025;

const logFactorials = [0];

function logFactorial(n: number): number {
  for (let next = logFactorials.length; next <= n; next++)
    logFactorials.push((logFactorials[next - 1] as number) + Math.log(next));
  return logFactorials[n] as number;
}

const logChoose = (n: number, k: number): number => logFactorial(n) - logFactorial(k) - logFactorial(n - k);

/** The logarithm of the p-value of Fisher's exact test, one-sided. The set's share must be above the others'. */
export function logChance(set: Share, others: Share): number {
  const had = set.had + others.had;
  const first =
    logChoose(set.of, set.had) + logChoose(others.of, others.had) - logChoose(set.of + others.of, had);
  // Each further term, as a multiple of the first.
  let [term, sum] = [1, 1];
  for (let k = set.had; k < Math.min(set.of, had) && term > sum * Number.EPSILON; k++) {
    term *= ((set.of - k) * (had - k)) / ((k + 1) * (others.of - had + k + 1));
    sum += term;
  }
  return first + Math.log(sum);
}
