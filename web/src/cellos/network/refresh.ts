import type { CellosEvent } from '../event.ts';
import { booleanOf, type JsonObject, numberOf, objectOf, textOf, textsOf } from '../json.ts';

export type DnssecOutcome = 'validated' | 'unsigned' | 'failed' | 'not validated' | 'not attempted';

/** Why an answer was not validated. Only `unsigned` and `bogus` are faults of the zone. */
export type DnssecFault = 'unsigned' | 'bogus' | 'validator' | 'query type' | 'unknown';

export interface DnssecFailure {
  fault: DnssecFault;
  isWithheld: boolean | undefined;
  /** The look-up came from the cell, through its DNS proxy, and not from the supervisor. */
  isOwnLookup: boolean;
}

interface Drift {
  seq: number;
  /** The addresses that the cell was given, after any policy. Undefined if they are redacted or absent. */
  current: string[] | undefined;
  previous: string[];
  /** There was no earlier answer to compare with: a run's first look-up, or its first periodic refresh. */
  isFirst: boolean;
  dnssec: DnssecOutcome | undefined;
}

/** What the supervisor reported of one look-up of one hostname. */
export interface Refresh {
  /** The `seq` of its last event. */
  seq: number;
  time: number | undefined;
  failure?: DnssecFailure & { seq: number };
  threshold?: { seq: number; cap?: number; address?: string; before?: number; total?: number };
  rejected: { seq: number; address: string | undefined }[];
  drift?: Drift;
  /** The addresses from a look-up of an egress rule at set-up, to which no policy applies. */
  setUp?: string[];
}

/** The part of a refresh that one event reports. */
export interface DnsNote extends Refresh {
  runId: string | undefined;
  hostname: string;
}

const OUTCOMES = new Map<unknown, DnssecOutcome>([
  ['validated', 'validated'],
  ['unsigned', 'unsigned'],
  ['validation_failed', 'failed'],
  ['not_attempted', 'not attempted'],
  // The supervisor leaves the field out when the spec does not ask for DNSSEC.
  [undefined, 'not attempted'],
]);

const FAULTS = new Map<unknown, DnssecFault>([
  ['unsigned', 'unsigned'],
  ['unsigned_zone', 'unsigned'],
  ['unsigned_in_require_mode', 'unsigned'],
  ['validation_failed', 'bogus'],
  ['trust_anchor_missing', 'validator'],
  ['validator_internal', 'validator'],
  ['unsupported_query_type_in_require_mode', 'query type'],
]);

export function dnssecFailureOf({ reason, source, failClosed }: JsonObject): DnssecFailure {
  // The DNS proxy reports only what it answered with SERVFAIL, so the answer is withheld even without `failClosed`.
  const isOwnLookup = source === 'dataplane';
  const isWithheld = isOwnLookup || booleanOf(failClosed);
  return { fault: FAULTS.get(reason) ?? 'unknown', isWithheld, isOwnLookup };
}

export const isFirstAnswer = (data: JsonObject): boolean => data.previousDigest === 'empty';

/** The addresses in a `dns_resolution`. */
export function targetsOf({ targets }: JsonObject): string[] {
  const all = Array.isArray(targets) ? targets : [];
  return [...new Set(textsOf(all.map((target) => objectOf(target).address)))];
}

function addressesOf(value: unknown): string[] | undefined {
  const addresses = textsOf(value);
  return Array.isArray(value) && addresses.length === value.length ? [...new Set(addresses)] : undefined;
}

/** How each kind of event adds to a refresh. */
const PARTS: Record<string, (seq: number, data: JsonObject) => Partial<Refresh>> = {
  'observability.v1.dns_authority_drift'(seq, data) {
    const [current, previous = []] = [data.currentTargets, data.previousTargets].map(addressesOf);
    const dnssec = OUTCOMES.get(data.dnssecStatus ?? undefined);
    return { drift: { seq, current, previous, isFirst: isFirstAnswer(data), dnssec } };
  },
  'observability.v1.dns_authority_rebind_threshold'(seq, data) {
    const counts = [data.maxNovelIpsPerHostname, data.previousIpCount, data.cumulativeIpCount];
    const [cap, before, total] = counts.map(numberOf);
    return { threshold: { seq, cap, address: textOf(data.novelIp), before, total } };
  },
  'observability.v1.dns_authority_rebind_rejected': (seq, data) => ({
    rejected: [{ seq, address: textOf(data.novelIp) }],
  }),
  'observability.v1.dns_authority_dnssec_failed': (seq, data) => ({
    failure: { seq, ...dnssecFailureOf(data) },
  }),
  'observability.v1.dns_resolution': (_, data) => ({ setUp: targetsOf(data) }),
};

export const DNS_KINDS = Object.keys(PARTS);
export const UNNAMED = '(not named)';

export function dnsNoteOf(seq: number, event: CellosEvent): DnsNote | undefined {
  const part = DNS_KINDS.includes(event.kind) ? PARTS[event.kind]?.(seq, event.data) : undefined;
  const hostname = textOf(event.data.hostname ?? event.data.fqdn) ?? UNNAMED;
  return part && { seq, time: event.time, runId: event.runId, hostname, rejected: [], ...part };
}

const standsAlone = ({ setUp, failure }: Refresh): boolean => Boolean(setUp ?? failure?.isOwnLookup);

/**
 * Whether a note is part of a refresh. A refresh's events share one timestamp. They are sent in the order
 * DNSSEC failure, threshold, rejections, drift, but can be stored in another.
 */
function continues(refresh: Refresh, note: DnsNote): boolean {
  const { drift } = refresh;
  if (refresh.time !== note.time) return false;
  if (note.failure) return !refresh.failure && (drift?.dnssec === 'failed' || drift?.dnssec === 'unsigned');
  // A second drift, or a rebinding event after a first answer, begins a new refresh despite its equal time: the
  // look-up at start-up and the first periodic refresh can fall in the same second.
  if (drift && (note.drift || drift.isFirst)) return false;
  if (note.threshold) return !refresh.threshold && refresh.rejected.length === 0;
  return !refresh.rejected.some(({ address }) => note.rejected.some((next) => next.address === address));
}

/** Merges the notes of one hostname in one run into refreshes. */
export function refreshesOf(notes: readonly DnsNote[]): Refresh[] {
  const refreshes: Refresh[] = [];
  let open: Refresh | undefined;
  for (const note of notes) {
    const { hostname: _hostname, runId: _runId, ...part } = note;
    if (standsAlone(note)) refreshes.push(part);
    else if (open && continues(open, note)) {
      Object.assign(open, part, { rejected: [...open.rejected, ...part.rejected] });
      // Redaction hides a failure's reason, but not the status in the drift that follows.
      if (open.failure?.fault === 'unknown' && open.drift?.dnssec === 'unsigned') {
        open.failure = { ...open.failure, fault: 'unsigned' };
      }
    } else {
      open = part;
      refreshes.push(open);
    }
  }
  return refreshes;
}
