export interface CauseWords {
  label: string;
  /** Completes "37 cells …" or "37 DNS answers …"; see `noun`. */
  predicate: string;
  /** What is counted, such as "DNS answer". Absent if the cause ends a cell or formation, and is counted by state. */
  noun?: string;
  killed?: true;
  /** The event may be forged, so it is dated by its arrival and not by its own `time`. */
  isOfTrust?: true;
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
  sandbox: { label: 'confinement failed', predicate: 'could not be put under seccomp or in a cgroup' },
  program: { label: 'program not allowed', predicate: 'named a program that the host does not allow' },
  secret: { label: 'secret unavailable', predicate: 'could not get a secret' },
  setup: { label: 'never started', predicate: 'failed before the command' },
  exit: { label: 'exited with an error', predicate: 'exited with an error' },
  exporting: { label: 'could not export', predicate: 'failed while exporting' },
  revoke: { label: 'secrets not revoked', predicate: 'could not have secrets revoked' },
  destroy: {
    label: 'not destroyed, may still exist',
    predicate: 'could not be destroyed, and may still exist',
  },
  sink: { label: 'could not publish an event', predicate: 'could not publish an event' },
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
  'dns-proxy': {
    label: 'no DNS proxy',
    noun: 'run',
    predicate: 'went without a DNS proxy, as it did not start',
  },
  'sni-proxy': {
    label: 'no SNI proxy',
    noun: 'run',
    predicate: 'went without an SNI proxy, as it did not start',
  },
  resolver: {
    label: 'resolver did not answer',
    noun: 'lookup',
    predicate: 'got no answer from the resolver',
  },
  upstream: {
    label: 'server not reached',
    noun: 'allowed connection',
    predicate: 'did not reach the server',
  },
  rebind: { label: 'DNS rebinding', noun: 'DNS answer', predicate: 'broke a rebinding rule' },
  dnssec: { label: 'DNSSEC failed', noun: 'DNS answer', predicate: 'did not pass DNSSEC' },
  integrity: { label: 'check failed', noun: 'key or image check', predicate: 'failed', isOfTrust: true },
  overreach: {
    label: 'more connections than rules',
    noun: 'run',
    predicate: 'made more connections than there are egress rules',
  },
  scope: {
    label: 'scope too wide',
    noun: 'event',
    predicate: 'came from a delegate with too wide a scope',
    isOfTrust: true,
  },
  principal: {
    label: 'malformed principal',
    noun: 'event',
    predicate: 'named a malformed principal',
    isOfTrust: true,
  },
  claims: {
    label: 'forbidden claims',
    noun: 'event',
    predicate: 'carried forbidden token claims',
    isOfTrust: true,
  },
  reported: { label: 'reported failure', noun: 'event', predicate: 'of an unknown type reported a failure' },
} satisfies Record<string, CauseWords>;

/** Why something counts as a failure. Users filter by these names with `cause:`. */
export type Cause = keyof typeof WORDS;
export const CAUSES: Readonly<Record<Cause, CauseWords>> = WORDS;

export const CAUSE_NAMES = Object.keys(CAUSES) as Cause[];
