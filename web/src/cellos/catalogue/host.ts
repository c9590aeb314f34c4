/** Events about a run's host: its backend, keys, probes and audit chain. */

import { duration, listOf } from '../../lib/words.ts';
import { booleanOf, type JsonObject, numberOf, objectOf, textsOf } from '../json.ts';
import { capabilitiesOf } from '../runs/capabilities.ts';
import type { EventType, EventTypes } from './event-type.ts';
import { because, counted, digest, facts, led, some, word } from './phrases.ts';

export const BASELINE = 'host.v1.baseline-attestation';

/** The controls that a baseline attestation found missing, as a phrase. Undefined if it reports none missing. */
export function missingControlsOf(data: JsonObject): string | undefined {
  const controls = Array.isArray(data.controls) ? data.controls.map(objectOf) : [];
  const missing = textsOf(
    controls.filter(({ satisfied }) => booleanOf(satisfied) === false).map(({ name }) => name),
  );
  return listOf(missing, 5) || (booleanOf(data.allSatisfied) === false ? 'a baseline control' : undefined);
}

function baseline(data: JsonObject): string {
  if (data.probeMode === 'declared-unsupported')
    return 'found that its host is not Linux, and probed nothing';
  const missing = missingControlsOf(data);
  if (missing) return `found that its host lacks ${missing}`;
  return booleanOf(data.allSatisfied) === true
    ? 'found every baseline control on its host'
    : 'probed its host';
}

function checkout({ poolHit, slotCount }: JsonObject): string {
  const ready = counted(slotCount, 'slot');
  const pool = ready ? ` (${ready} ready)` : '';
  if (booleanOf(poolHit) === true) return `took a snapshot from the warm pool${pool}`;
  return booleanOf(poolHit) === false
    ? `got no warm snapshot, and has to boot cold${pool}`
    : `asked the warm pool${pool}`;
}

function probe(what: string): EventType {
  return {
    says: ({ sampleError }) =>
      sampleError ? `could not have its ${what} sampled${because(sampleError)}` : `had its ${what} sampled`,
  };
}

export const HOST_TYPES: EventTypes = {
  [BASELINE]: { says: baseline },
  'firecracker.v1.pool_checkout': { says: checkout },
  'lifecycle.v1.manifest-failed': {
    says: (data) =>
      `found the wrong digest on its ${word(data.role, 'boot image')}${because(
        facts(digest(data.actualSha256), led('not ', digest(data.expectedSha256))),
      )}`,
    trouble: () => 'integrity',
  },
  'observability.v1.container_security': {
    says: (data) => `has a supervisor that holds ${capabilitiesOf(data)?.words ?? 'unknown capabilities'}`,
  },
  'trust.v1.keyset_verified': {
    says: (data) =>
      `verified the keyset${led(' ', data.keysetId)}${led(', signed by ', data.verifiedSignerKid)}`,
  },
  'trust.v1.keyset_verification_failed': {
    says: (data) => `could not verify the keyset${led(' ', data.attemptedKeysetPath)}${because(data.reason)}`,
    trouble: () => 'integrity',
  },

  'audit.v1.reconciled': {
    says: (data) => {
      if (numberOf(data.deliveredCount) === 0) return 'had no audit rows left to forward';
      const range = led(', from row ', data.fromSeq) + led(' to ', data.toSeq);
      return `forwarded ${some(data.deliveredCount, 'audit row')} to the broker${range}`;
    },
  },
  // Despite its name, this event's `lastSeq` is the number of rows.
  'audit.v1.segment-sealed': {
    says: (data) => `sealed the audit chain${led(' ', data.chainId)} at ${some(data.lastSeq, 'row')}`,
  },
  'audit.v1.cross-host-entry': {
    says: (data) => `added entry${led(' ', data.seq)} to the audit chain of ${word(data.nodeId, 'a node')}`,
  },

  // CellOS's libraries define the types below, but no supervisor up to 0.6 publishes them.
  'observability.host.v1.cgroup': probe('cgroup'),
  'observability.host.v1.fc_metrics': probe('Firecracker metrics'),
  'observability.host.v1.nftables': probe('packet filter’s counters'),
  'observability.host.v1.tap_link': probe('network device'),
  'observability.guest.process_spawned': {
    says: (data) => `said from inside that it spawned ${word(data.guestComm, 'a process')}`,
  },
  'observability.v1.guest.agent_silenced': {
    says: ({ elapsedMs }) => {
      const silence = numberOf(elapsedMs);
      return `heard nothing from its guest agent${silence ? ` for ${duration(silence)}` : ''}`;
    },
  },
  'observability.v1.evidence_bundle_emitted': {
    says: (data) => `listed the events that show its teardown${led(', with residue: ', data.residueClass)}`,
  },
};
