export interface CauseWords {
  label: string;
  /** Completes "37 cells …" or "37 DNS answers …"; see `noun`. */
  predicate: string;
  /** What is counted. Causes without one end a cell or a formation, and are counted from its state. */
  noun?: string;
  killed?: true;
}

const WORDS = {
  oom: { label: 'out of memory', predicate: 'ran out of memory', killed: true },
  ttl: { label: 'past its TTL', predicate: 'got killed at the TTL', killed: true },
  timeout: { label: 'timed out', predicate: 'timed out', killed: true },
  signal: { label: 'by a signal', predicate: 'got killed by a signal', killed: true },
  forced: { label: 'forced end', predicate: 'came to a forced end', killed: true },
  crash: { label: 'machine crashed', predicate: 'crashed' },
  boot: { label: 'failed to boot', predicate: 'failed to boot' },
  spawn: { label: 'command did not start', predicate: 'could not start the command' },
  secret: { label: 'secret unavailable', predicate: 'could not get a secret' },
  exit: { label: 'exited with an error', predicate: 'exited with an error' },
  other: { label: 'failed', predicate: 'failed for other reasons' },
  formation: { label: 'formation in trouble', predicate: 'failed or degraded' },
  export: { label: 'export failed', noun: 'export', predicate: 'failed' },
  identity: { label: 'secret failed', noun: 'secret', predicate: 'could not be granted or revoked' },
  unrevoked: {
    label: 'no revocation seen',
    noun: 'run',
    predicate: 'ended with no revocation seen for a secret',
  },
  refused: { label: 'refused', noun: 'cell spec', predicate: 'got refused by policy' },
  denied: { label: 'denied', noun: 'connection attempt', predicate: 'got denied' },
  rebind: { label: 'DNS rebinding', noun: 'DNS answer', predicate: 'broke a rebinding rule' },
  dnssec: { label: 'DNSSEC failed', noun: 'DNS answer', predicate: 'did not pass DNSSEC' },
  integrity: { label: 'check failed', noun: 'key or image check', predicate: 'failed' },
  overreach: { label: 'beyond its authority', noun: 'run', predicate: 'went beyond declared authority' },
  scope: {
    label: 'scope too wide',
    noun: 'event',
    predicate: 'came from a delegate with too wide a scope',
  },
  principal: { label: 'malformed principal', noun: 'event', predicate: 'named a malformed principal' },
  claims: { label: 'forbidden claims', noun: 'event', predicate: 'carried forbidden token claims' },
  reported: { label: 'reported failure', noun: 'event', predicate: 'of an unknown type reported a failure' },
} satisfies Record<string, CauseWords>;

/** Why something counts as a failure. Users filter by these names with `cause:`. */
export type Cause = keyof typeof WORDS;
export const CAUSES: Readonly<Record<Cause, CauseWords>> = WORDS;

// Typed reasons first, then the free text that the 0.5 supervisor writes.
const REASONS: readonly (readonly [RegExp, Cause])[] = [
  [/^oom$|^out of memory/i, 'oom'],
  [/^ttl_exceeded$|killed by TTL watchdog/, 'ttl'],
  [/command timed out/, 'timeout'],
  [/^signal_killed$|^command exited with status -1$/, 'signal'],
  [/^(vmm|init)_crashed$/, 'crash'],
  [/^(boot_failed|kernel_cannot_mount_root)$/, 'boot'],
  [/^command spawn/, 'spawn'],
  [/^(secret|identity) .* unresolvable|^runtime leased broker/, 'secret'],
  [/^command exited with status/, 'exit'],
];

export function causeOfReason(reason: string | undefined): Cause | undefined {
  const start = reason?.slice(0, 300);
  return start === undefined ? undefined : REASONS.find(([pattern]) => pattern.test(start))?.[1];
}
