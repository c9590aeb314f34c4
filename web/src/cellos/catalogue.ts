import { CAUSES, type Cause, causeOfReason } from './causes.ts';
import type { CellosEvent } from './event.ts';
import { DELETED_REASON, type FormationPhase } from './formation.ts';
import { type JsonObject, numberOf, objectOf, REDACTED, textOf, textsOf } from './json.ts';
import type { RunStep } from './run.ts';
import { count, duration, listOf, plural } from './words.ts';

/** All that the console knows of one event type. */
export interface EventType {
  /** The sentence, less its subject: "exited 2 after 4.1 s". */
  says(data: JsonObject): string;
  trouble?(data: JsonObject): Cause | undefined;
  step?: RunStep;
  phase?: FormationPhase;
}

const word = (value: unknown, fallback: string): string =>
  value === REDACTED ? REDACTED : (textOf(value) ?? numberOf(value)?.toString() ?? fallback);
const because = (reason: unknown): string => (word(reason, '') ? `: ${word(reason, '')}` : '');
const some = (value: unknown, noun: string): string =>
  typeof value === 'number' ? plural(value, noun) : `an unknown number of ${noun}s`;
const host = (data: JsonObject): string => word(data.hostname ?? data.queryName ?? data.fqdn, 'a host');
const isDenied = (data: JsonObject): boolean => (data.decision ?? data.action) === 'deny';
const deniedTrouble = (data: JsonObject): Cause | undefined => (isDenied(data) ? 'denied' : undefined);

export function secretNameOf(data: JsonObject): string {
  return word(objectOf(data.identity).secretRef ?? data.secretRef, 'an unnamed secret');
}

function decision(data: JsonObject, action: string): string {
  if (isDenied(data)) return `was denied ${action}${because(data.reasonCode)}`;
  return (data.decision ?? data.action) === 'allow' ? `was allowed ${action}` : `asked for ${action}`;
}

function endReason(data: JsonObject): string {
  const cause = causeOfReason(textOf(data.reason));
  const isCode = /^[a-z_]+$/.test(word(data.reason, ''));
  return cause && isCode ? `: ${CAUSES[cause].label}` : because(data.reason);
}

function formation(phase: FormationPhase, says: string): EventType {
  const isTrouble = phase === 'failed' || phase === 'degraded';
  return {
    phase,
    says: (data) => (data.reason === DELETED_REASON ? 'was deleted' : says + because(data.reason)),
    trouble: (data) => (isTrouble && data.reason !== DELETED_REASON ? 'formation' : undefined),
  };
}

const exported: EventType = {
  says: (data) => {
    const bytes = numberOf(objectOf(data.receipt).bytesWritten ?? data.bytesWritten);
    return `exported ${word(data.artifactName, 'an artifact')}${bytes === undefined ? '' : ` (${count(bytes)} bytes)`}`;
  },
};

// The supervisor reports these from the spec at set-up. No connection was made.
const DECLARATIONS = new Set<unknown>(['egress_declared_allowlist', 'hostname_allowlist_evaluated']);

const TYPES: Record<string, EventType> = {
  'lifecycle.v1.started': { step: 'started', says: () => 'started' },
  'command.v1.completed': {
    step: 'command',
    says: (data) => {
      const took = numberOf(data.durationMs);
      const after = took === undefined || took < 0 ? '' : ` after ${duration(took)}`;
      if (data.spawnError) return `did not finish its command${because(data.spawnError)}`;
      if (data.exitCode === -1) return `ended its command with no exit code${after}`;
      return typeof data.exitCode === 'number'
        ? `exited ${data.exitCode}${after}`
        : `finished its command${after}`;
    },
    trouble: (data) => {
      if (data.spawnError) return causeOfReason(textOf(data.spawnError)) ?? 'spawn';
      if (data.exitCode === -1) return 'other';
      return numberOf(data.exitCode) ? 'exit' : undefined;
    },
  },
  'lifecycle.v1.failed': {
    step: 'failed',
    says: (data) => `failed${endReason(data)}`,
    trouble: (data) => causeOfReason(textOf(data.reason)) ?? 'other',
  },
  'lifecycle.v1.destroyed': {
    step: 'destroyed',
    says: (data) => {
      if (data.terminalState === 'forced') return `was destroyed by force${endReason(data)}`;
      if (data.outcome === 'failed') return `failed and was destroyed${endReason(data)}`;
      return data.outcome === 'succeeded' ? 'succeeded and was destroyed' : 'was destroyed';
    },
    trouble: (data) => {
      const isForced = data.terminalState === 'forced';
      if (data.outcome !== 'failed' && !isForced) return undefined;
      return causeOfReason(textOf(data.reason)) ?? (isForced ? 'forced' : 'other');
    },
  },
  'lifecycle.v1.manifest-failed': {
    says: (data) => `found the wrong digest on its ${word(data.role, 'boot image')}`,
    trouble: () => 'integrity',
  },

  'formation.v1.created': {
    phase: 'pending',
    says: (data) => `was created with ${some(data.cellCount, 'member')}`,
  },
  'formation.v1.launching': formation('launching', 'is launching'),
  'formation.v1.running': formation('running', 'is running'),
  'formation.v1.degraded': formation('degraded', 'is degraded'),
  'formation.v1.completed': formation('succeeded', 'completed'),
  'formation.v1.failed': formation('failed', 'failed'),
  'formation.v1.cancelled': formation('cancelled', 'was cancelled'),

  'identity.v1.materialized': { step: 'granted', says: (data) => `was granted ${secretNameOf(data)}` },
  'identity.v1.revoked': { step: 'revoked', says: (data) => `had ${secretNameOf(data)} revoked` },
  'identity.v1.failed': {
    says: (data) =>
      `could not ${data.operation === 'revoke' ? 'revoke' : 'get'} ${secretNameOf(data)}${because(data.reason)}`,
    trouble: () => 'identity',
  },
  'identity.v1.universal_token_accepted_in_permissive_mode': {
    says: () => 'was admitted with a token that is bound to no parent run',
  },

  'export.v1.completed': exported,
  'export.v2.completed': exported,
  'export.v2.failed': {
    says: (data) => `could not export ${word(data.artifactName, 'an artifact')}${because(data.reason)}`,
    trouble: () => 'export',
  },
  'compliance.v1.summary': { says: () => 'filed its compliance summary' },
  'authz.v1.rejected': {
    says: (data) => `was refused${because(data.message ?? data.reason)}`,
    trouble: () => 'refused',
  },
  'policy.v1.rejected': {
    says: (data) =>
      `was refused by ${word(data.policyPackId, 'a policy pack')} for ${some(data.violationCount, 'violation')}`,
    trouble: () => 'refused',
  },
  'authority.v1.homeostasis': { says: () => 'reported how much of its authority it used' },
  'authority.v1.homeostasis_violation': {
    says: (data) =>
      `made ${some(data.exercisedEgressConnections, 'connection')} on ${some(data.declaredEgressRuleCount, 'egress rule')}`,
    trouble: () => 'overreach',
  },
  'trust.v1.keyset_verified': { says: (data) => `verified the keyset ${word(data.keysetId, '')}` },
  'trust.v1.keyset_verification_failed': {
    says: (data) => `could not verify a keyset${because(data.reason)}`,
    trouble: () => 'integrity',
  },

  'observability.v1.network_scope': {
    step: 'opened',
    says: (data) => `began set-up with ${some(data.egressRuleCount, 'egress rule')}`,
  },
  'observability.v1.process_spawned': { says: (data) => `spawned ${word(data.program, 'its command')}` },
  'observability.v1.container_security': {
    says: (data) => (data.privileged === true ? 'has a privileged supervisor' : 'reported its capabilities'),
  },
  'observability.v1.fs_touch': { says: (data) => `read ${word(data.sourcePath, 'a file')} for export` },
  'observability.v1.network_policy': {
    says: (data) => `declared a private network with ${some(data.declaredEgressCount, 'egress rule')}`,
  },
  'observability.v1.network_enforcement': {
    says: ({ nftRulesApplied: applied }) =>
      typeof applied === 'boolean'
        ? `had ${applied ? 'its' : 'no'} network rules applied`
        : 'reported on its network rules',
  },
  'observability.v1.network_flow_decision': {
    says: (data) =>
      decision(
        data,
        data.dstAddr ? `traffic to ${word(data.dstAddr, '?')} port ${word(data.dstPort, '?')}` : 'traffic',
      ),
    trouble: deniedTrouble,
  },
  'observability.v1.l7_egress_decision': {
    says: (data) =>
      DECLARATIONS.has(data.reasonCode)
        ? `declared that it may reach ${word(data.sniHost, 'a host')}`
        : decision(data, `a connection to ${word(data.sniHost, 'a host')}`),
    trouble: deniedTrouble,
  },
  'observability.v1.dns_query': {
    says: (data) => decision(data, `a lookup of ${host(data)}`),
    trouble: deniedTrouble,
  },
  'dns.v1.query_permitted': { says: (data) => `was allowed a lookup of ${host(data)}` },
  'dns.v1.query_refused': {
    says: (data) => `was denied a lookup of ${host(data)}${because(data.reason)}`,
    trouble: () => 'denied',
  },
  'observability.v1.dns_resolution': { says: (data) => `resolved ${host(data)}` },
  'observability.v1.dns_target_set': { says: (data) => `recorded the addresses of ${host(data)}` },
  'observability.v1.dns_authority_drift': {
    says: (data) => {
      const changes = [
        ...textsOf(data.addedTargets).map((address) => `+${address}`),
        ...textsOf(data.removedTargets).map((address) => `−${address}`),
      ];
      return `saw the addresses of ${host(data)} change${because(listOf(changes))}`;
    },
  },
  'observability.v1.dns_authority_rebind_threshold': {
    says: (data) => `saw ${host(data)} pass its cap of ${word(data.maxNovelIpsPerHostname, '?')} addresses`,
    trouble: () => 'rebind',
  },
  'observability.v1.dns_authority_rebind_rejected': {
    says: (data) => `saw ${host(data)} answer ${word(data.novelIp, 'an address')}, outside its allowlist`,
    trouble: () => 'rebind',
  },
  'observability.v1.dns_authority_dnssec_failed': {
    says: (data) => {
      const isUnsigned = word(data.reason, '').startsWith('unsigned');
      // The dataplane reports only the answers that it refuses.
      const isWithheld = data.failClosed === true || data.source === 'dataplane';
      const found = isUnsigned ? `found ${host(data)} unsigned` : `could not validate ${host(data)}`;
      return isWithheld ? `${found}; the answer was withheld` : found;
    },
    trouble: () => 'dnssec',
  },
};

const byKind = new Map(Object.entries(TYPES));

export function typeOf(event: CellosEvent): EventType | undefined {
  return byKind.get(event.kind);
}

const SOUNDS_BAD = /[._-](failed|rejected|denied|refused|violation)$/;

export function troubleOf(event: CellosEvent, type: EventType | undefined): Cause | undefined {
  if (type) return type.trouble?.(event.data);
  return SOUNDS_BAD.test(event.type) ? 'reported' : undefined;
}
