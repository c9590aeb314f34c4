/** The traits that are gathered from any number of events, such as the hosts that a run reached. */

import { plural } from '../../lib/words.ts';
import type { CellosEvent, Numbered } from '../event.ts';
import { numberOf, objectOf, REDACTED, textOf } from '../json.ts';
import { ATTEMPTS, decisionOf, type Layer } from '../network/decision.ts';
import { dnsNoteOf, UNNAMED } from '../network/refresh.ts';
import type { SecretUse } from '../runs/secret-use.ts';
import { Step } from '../runs/steps.ts';
import type { Topic, Trait, TraitGroup } from './trait.ts';

/** Whether the run reached this step or a later one, and none of its events up to there can be missing. */
export type IsSeenUpTo = (step: Step) => boolean;

/** What one event adds to a trait. A part that was redacted is undefined. */
type Note = { name: string | undefined; values: readonly (string | undefined)[] };

interface Gatherer {
  topic: Topic;
  /** The step up to which a run must have been seen for an absent value to mean "none", and not "not seen". */
  until: Step;
  /** A single event gives all of a trait's values, so the trait is whole even if other events were lost. */
  isSettledAtOnce?: boolean;
  read(event: CellosEvent, seq: number): Note | undefined;
}

const ATTEMPT_NAMES: Partial<Record<Layer, string>> = {
  connection: 'Connections to',
  flow: 'Packets to',
  lookup: 'Look-ups of',
};

function declaredHost({ kind, data }: CellosEvent): Note | undefined {
  const isRule = kind.endsWith('.l7_egress_decision') && data.reasonCode === 'egress_declared_allowlist';
  return isRule ? { name: 'Hosts declared', values: [textOf(data.sniHost)] } : undefined;
}

function attempt(event: CellosEvent): Note | undefined {
  const decision = decisionOf(event);
  const lead = decision && ATTEMPT_NAMES[decision.layer];
  if (!decision || !lead) return undefined;
  const { destination, verdict } = decision;
  const isRedacted = Object.values(ATTEMPTS).some(({ field }) => event.data[field] === REDACTED);
  const name = `${lead} ${destination ?? (verdict === 'unproxied' ? 'any host' : 'an unnamed host')}`;
  const value = verdict === 'unproxied' ? 'the proxy did not start' : verdict;
  return { name: isRedacted ? undefined : name, values: [value] };
}

function dnsAnswer(event: CellosEvent, seq: number): Note | undefined {
  const note = dnsNoteOf(seq, event);
  if (!note) return undefined;
  const { hostname, drift, setUp = [], rejected, failure } = note;
  const values = [
    ...setUp,
    ...(drift ? (drift.current ?? [undefined]) : []),
    ...rejected.map(({ address }) => address && `${address} rejected`),
    ...(failure ? ['DNSSEC did not vouch for it'] : []),
  ];
  return { name: hostname === UNNAMED ? undefined : hostname, values };
}

/** The outcome of an allowed look-up. The DNS proxy reports only the response code, and never the addresses. */
function dnsResponse({ kind, data }: CellosEvent): Note | undefined {
  const code = numberOf(data.responseRcode);
  if (kind !== 'observability.v1.dns_query' || data.decision !== 'allow' || code === undefined)
    return undefined;
  const host = textOf(data.queryName);
  const words = code === 0 ? 'answered' : code === 3 ? 'no such name' : `response code ${code}`;
  return { name: host && `Responses for ${host}`, values: [words] };
}

function artifact({ kind, data }: CellosEvent): Note | undefined {
  if (!kind.startsWith('export.')) return undefined;
  const name = textOf(data.artifactName);
  const bytes = numberOf(objectOf(data.receipt).bytesWritten ?? data.bytesWritten);
  const size = bytes === undefined ? '' : `, ${plural(bytes, 'byte')}`;
  return {
    name: name && `Artifact ${name}`,
    values: [kind.endsWith('.failed') ? 'failed' : `exported${size}`],
  };
}

const GATHERERS: readonly Gatherer[] = [
  { topic: 'Egress', until: Step.started, read: declaredHost },
  { topic: 'Egress', until: Step.summary, read: attempt },
  { topic: 'DNS answers', until: Step.summary, read: dnsAnswer },
  { topic: 'DNS answers', until: Step.summary, read: dnsResponse },
  { topic: 'Exports', until: Step.revoked, read: artifact, isSettledAtOnce: true },
];

function gather(gatherer: Gatherer, events: readonly Numbered[], isSeenUpTo: IsSeenUpTo): TraitGroup {
  const found = new Map<string | undefined, { seq: number; values: Set<string | undefined> }>();
  for (const { seq, event } of events) {
    const note = gatherer.read(event, seq);
    if (!note) continue;
    const entry = found.get(note.name) ?? { seq, values: new Set() };
    for (const value of note.values) entry.values.add(value);
    found.set(note.name, entry);
  }
  // An event whose name was redacted could add a value under any name.
  const hasNameless = found.has(undefined);
  const isWhole = isSeenUpTo(gatherer.until) && !hasNameless;
  const byName = new Map<string, Trait>();
  for (const [name, { seq, values }] of found) {
    if (name === undefined) continue;
    const isRedacted = values.has(undefined);
    byName.set(name, {
      values: [...values].filter((value) => value !== undefined).sort(),
      isWhole: (isWhole || gatherer.isSettledAtOnce === true) && !isRedacted,
      isRedacted,
      seq,
    });
  }
  return { topic: gatherer.topic, byName, otherwise: { values: [], isWhole, isRedacted: hasNameless } };
}

export function gatheredTraits(events: readonly Numbered[], isSeenUpTo: IsSeenUpTo): TraitGroup[] {
  return GATHERERS.map((gatherer) => gather(gatherer, events, isSeenUpTo));
}

function revocationOf({ state, failed, revoked, destroyed }: SecretUse): Trait {
  if (revoked) return { values: ['revoked'], isWhole: true, seq: revoked.seq };
  if (failed?.wasRevoking) return { values: ['failed'], isWhole: true, seq: failed.seq };
  return state === 'unrevoked'
    ? { values: ['none before its end'], isWhole: true, seq: destroyed?.seq }
    : { values: [], isWhole: false };
}

/** Traits for each secret's grant and revocation. Only with `isSetUpSeen` can an absent grant be a difference. */
export function secretTraits(uses: readonly SecretUse[], isSetUpSeen: boolean): TraitGroup[] {
  const grants = new Map<string, Trait>();
  const revocations = new Map<string, Trait>();
  for (const use of uses.filter(({ name }) => name !== REDACTED)) {
    const { name, provider, granted, revoked, failed, seq } = use;
    const wasRefused = failed !== undefined && !failed.wasRevoking;
    const grant = wasRefused ? 'could not be had' : `granted${provider ? ` by ${provider}` : ''}`;
    if (wasRefused || granted || revoked)
      grants.set(`Secret ${name}`, { values: [grant], isWhole: true, seq });
    if (!wasRefused) revocations.set(`Revocation of ${name}`, revocationOf(use));
  }
  const isRedacted = uses.some(({ name }) => name === REDACTED);
  const isWhole = isSetUpSeen && !isRedacted;
  return [
    { topic: 'Secrets', byName: grants, otherwise: { values: [], isWhole, isRedacted } },
    { topic: 'Secrets', byName: revocations, otherwise: undefined },
  ];
}
