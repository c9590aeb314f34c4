/** What `signature:` filters by. */
export const VERDICTS = ['verified', 'mismatch', 'redacted', 'unknown-key', 'unchecked', 'none'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A set of verdicts, a bit for each. */
export type Verdicts = number;
export const verdictBit = (verdict: Verdict): Verdicts => 1 << VERDICTS.indexOf(verdict);

/** Every result that checking one event can have, and the verdict that it counts as. */
const VERDICT_OF = {
  pending: 'unchecked',
  unsigned: 'none',
  verified: 'verified',
  /** In the form of CellOS 0.6, which covers the `cex*` attributes too. */
  'verified-extended': 'verified',
  mismatch: 'mismatch',
  'repeated-key': 'mismatch',
  malformed: 'mismatch',
  redacted: 'redacted',
  'unknown-key': 'unknown-key',
  'no-keys': 'unchecked',
  algorithm: 'unchecked',
  encoded: 'unchecked',
  unable: 'unchecked',
} as const satisfies Record<string, Verdict>;
export type Check = keyof typeof VERDICT_OF;
export const CHECKS = Object.keys(VERDICT_OF) as Check[];

export const verdictOf = (check: Check): Verdict => VERDICT_OF[check];
