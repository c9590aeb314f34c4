import type { DnssecOutcome, Refresh } from './refresh.ts';

/** Where a decision was made. A `rule` restates the spec at set-up: nothing was attempted. */
export const LAYERS = ['connection', 'flow', 'lookup', 'notice', 'rule'] as const;
export type Layer = (typeof LAYERS)[number];

/** What some events say of one destination: a hostname, or an address that the packet filter saw. */
export interface Tally {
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
  /** Counts, in the order of LAYERS. */
  allowed: number[];
  denied: number[];
}

export function emptyTally(name: string): Tally {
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
    allowed: LAYERS.map(() => 0),
    denied: LAYERS.map(() => 0),
  };
}

export function addRefresh(tally: Tally, { drift, failure, threshold, rejected, setUp }: Refresh): void {
  tally.addresses = drift?.current ?? setUp ?? tally.addresses;
  tally.dnssec = failure?.outcome ?? drift?.dnssec ?? tally.dnssec;
  if (drift && !drift.isFirst) tally.changes++;
  tally.rebindings += rejected.length + (threshold ? 1 : 0);
  if (failure) tally.dnssecFailures++;
  if (failure?.isWithheld) tally.withheld++;
}

export function addLater(tally: Tally, later: Tally): void {
  tally.lastSeq = later.lastSeq;
  tally.lastTime = later.lastTime;
  tally.addresses = later.addresses ?? tally.addresses;
  tally.dnssec = later.dnssec ?? tally.dnssec;
  tally.changes += later.changes;
  tally.rebindings += later.rebindings;
  tally.dnssecFailures += later.dnssecFailures;
  tally.withheld += later.withheld;
  for (let layer = 0; layer < LAYERS.length; layer++) {
    tally.allowed[layer] = (tally.allowed[layer] ?? 0) + (later.allowed[layer] ?? 0);
    tally.denied[layer] = (tally.denied[layer] ?? 0) + (later.denied[layer] ?? 0);
  }
}

/** Decisions on something that a cell tried. The DNS proxy reports a look-up twice, so notices add nothing. */
export function attempts(counts: readonly number[]): number {
  const [connections = 0, flows = 0, lookups = 0, notices = 0] = counts;
  return connections + flows + Math.max(lookups, notices);
}

export function hasTrouble({ rebindings, dnssecFailures, denied }: Tally): boolean {
  return rebindings + dnssecFailures > 0 || denied.some((count) => count > 0);
}
