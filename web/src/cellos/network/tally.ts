import { ATTEMPTS, type Decision, LAYERS } from './decision.ts';
import { type DnssecFault, type DnssecOutcome, type Refresh, UNNAMED } from './refresh.ts';

/** What some events say of one destination: a hostname, or an address that the packet filter saw. */
export interface HostTally {
  name: string;
  lastSeq: number;
  lastTime: number | undefined;
  /** The latest answer that any cell was given. */
  addresses: string[] | undefined;
  dnssec: DnssecOutcome | undefined;
  changes: number;
  rebindings: number;
  dnssecFailures: number;
  withheld: number;
  /** Attempts that were allowed, and that the resolver or the server did not answer. */
  unanswered: number;
  /** How many decisions allowed, and how many denied, at each layer, in the order of `LAYERS`. */
  allowed: number[];
  denied: number[];
  /** Addresses whose decisions are counted here, because this name resolved to them. */
  via?: string[];
  /** For an address that has its own row because several names resolved to it: those names. */
  sharedBy?: string[];
}

const SUMS = ['changes', 'rebindings', 'dnssecFailures', 'withheld', 'unanswered'] as const;

export function emptyTally(name: string): HostTally {
  return {
    name,
    lastSeq: 0,
    lastTime: undefined,
    addresses: undefined,
    dnssec: undefined,
    changes: 0,
    rebindings: 0,
    dnssecFailures: 0,
    withheld: 0,
    unanswered: 0,
    allowed: LAYERS.map(() => 0),
    denied: LAYERS.map(() => 0),
  };
}

/** DNS ignores letter case. The proxies write names in lower case, and a spec may not. */
export const tallyName = (name: string): string => name.toLowerCase();

const isAddress = (name: string): boolean => /^[\d.]+$|:/.test(name);

/** The name that a decision is tallied under. Undefined for a proxy that did not start, or a rule with no host. */
export function nameOfDecision({ layer, verdict, destination }: Decision): string | undefined {
  return destination ?? (verdict === 'unproxied' || layer === 'rule' ? undefined : UNNAMED);
}

export function addDecision(tally: HostTally, { layer, verdict }: Decision): void {
  if (verdict === undefined) return;
  const counts = verdict === 'denied' ? tally.denied : tally.allowed;
  (counts[LAYERS.indexOf(layer)] as number)++;
  if (verdict === 'unanswered') tally.unanswered++;
}

const OUTCOMES: Record<DnssecFault, DnssecOutcome | undefined> = {
  unsigned: 'unsigned',
  bogus: 'failed',
  validator: 'not validated',
  unknown: 'not validated',
  'query type': undefined,
};

export function addRefresh(tally: HostTally, { drift, failure, threshold, rejected, setUp }: Refresh): void {
  const outcome = failure && OUTCOMES[failure.fault];
  tally.addresses = drift?.current ?? setUp ?? tally.addresses;
  tally.dnssec = outcome ?? drift?.dnssec ?? tally.dnssec;
  if (drift && !drift.isFirst) tally.changes++;
  tally.rebindings += rejected.length + (threshold ? 1 : 0);
  if (outcome) tally.dnssecFailures++;
  if (outcome && failure.isWithheld) tally.withheld++;
}

/** Adds `added` to `tally`. Where both have addresses or a DNSSEC result, those of `added` win. */
export function addTally(tally: HostTally, added: HostTally): void {
  if (added.lastSeq > tally.lastSeq) {
    tally.lastSeq = added.lastSeq;
    tally.lastTime = added.lastTime;
  }
  tally.addresses = added.addresses ?? tally.addresses;
  tally.dnssec = added.dnssec ?? tally.dnssec;
  for (const sum of SUMS) tally[sum] += added[sum];
  for (let layer = 0; layer < LAYERS.length; layer++) {
    (tally.allowed[layer] as number) += added.allowed[layer] as number;
    (tally.denied[layer] as number) += added.denied[layer] as number;
  }
}

/** Merges each address's tally into its hostname's, if just one name resolved to the address. It mutates `tallies`. */
export function underNames(
  tallies: Map<string, HostTally>,
  namesOf: (address: string) => ReadonlySet<string> | undefined,
): HostTally[] {
  for (const tally of [...tallies.values()]) {
    const names = [...(namesOf(tally.name) ?? [])].filter((name) => !isAddress(name) && name !== UNNAMED);
    const [name] = names;
    if (name === undefined || !isAddress(tally.name)) continue;
    if (names.length > 1) {
      tally.sharedBy = names.sort();
      continue;
    }
    const owner = tallies.get(name) ?? emptyTally(name);
    // A rule that names an address "resolves" to that address, which must not replace the hostname's answer.
    addTally(owner, { ...tally, addresses: undefined, dnssec: undefined });
    owner.via ??= [];
    owner.via.push(tally.name);
    tallies.set(name, owner);
    tallies.delete(tally.name);
  }
  return [...tallies.values()];
}

/** The sum of the counts for the layers that are attempts by a cell. */
export function attempts(counts: readonly number[]): number {
  return LAYERS.reduce((sum, layer, at) => (ATTEMPTS[layer] ? sum + (counts[at] ?? 0) : sum), 0);
}

export function hasTrouble({ rebindings, dnssecFailures, unanswered, denied }: HostTally): boolean {
  return rebindings + dnssecFailures + unanswered > 0 || denied.some((count) => count > 0);
}
