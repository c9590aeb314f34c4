/** Events about a run's admission, secrets and use of its authority. */

import { listOf } from '../../lib/words.ts';
import { type JsonObject, numberOf, objectOf, textsOf } from '../json.ts';
import type { EventTypes } from './event-type.ts';
import { because, counted, explained, led, some, word } from './phrases.ts';

function secretNameOf(data: JsonObject): string {
  return word(objectOf(data.identity).secretRef ?? data.secretRef, 'an unnamed secret');
}

export const ADMITTED = 'admission.v1.allowed';
export const NO_CEILING = 'ceiling_degraded_unconfigured';

const ADMISSION_REASONS = {
  admitted_within_ceiling: 'its authority is within the ceiling',
  [NO_CEILING]: 'no authority ceiling is configured, so none was checked',
  authority_exceeds_ceiling: 'its authority exceeds the ceiling',
  ceiling_dimension_uncomparable: 'it asks for a kind of authority that the ceiling cannot bound',
  ceiling_manifest_unverified: 'the ceiling’s signature did not verify',
  ceiling_manifest_unparseable: 'the ceiling could not be parsed',
  ceiling_manifest_wrong_payload_type: 'the ceiling’s file holds another kind of document',
  ceiling_epoch_stale: 'the ceiling is older than one seen before',
  formation_edge_not_narrowing: 'its authority is not within its parent’s',
};

function violations(data: JsonObject): string {
  const all = Array.isArray(data.violations) ? data.violations.map(objectOf) : [];
  const messages = textsOf(all.map(({ message, rule }) => message ?? rule));
  // `policyPackId` is left out: it names the pack that the spec asked for, and not the pack that refused the spec.
  return `was refused by a policy pack${because(listOf(messages) || counted(data.violationCount, 'violation'))}`;
}

function use(data: JsonObject): string {
  const declared = `declared ${some(data.declaredEgressRules, 'egress rule')} and ${some(data.declaredSecretCount, 'secret')}`;
  return numberOf(data.exercisedEgressConnections) === undefined
    ? `${declared}; their use was not measured`
    : `${declared}, and was seen to make ${some(data.exercisedEgressConnections, 'connection')}`;
}

export const AUTHORITY_TYPES: EventTypes = {
  [ADMITTED]: { says: (data) => `was admitted${explained(data.reason, ADMISSION_REASONS)}` },
  'admission.v1.rejected': {
    says: (data) => `was refused${explained(data.reason, ADMISSION_REASONS)}`,
    trouble: () => 'refused',
  },
  'authz.v1.rejected': {
    says: (data) => `was refused${because(data.message ?? data.reason)}`,
    trouble: () => 'refused',
  },
  'policy.v1.rejected': { says: violations, trouble: () => 'refused' },

  'identity.v1.materialized': { says: (data) => `was granted ${secretNameOf(data)}` },
  'identity.v1.revoked': { says: (data) => `had ${secretNameOf(data)} revoked` },
  'identity.v1.failed': {
    says: (data) =>
      `could not ${data.operation === 'revoke' ? 'revoke' : 'get'} ${secretNameOf(data)}${because(data.reason)}`,
    trouble: () => 'identity',
  },
  'identity.v1.universal_token_accepted_in_permissive_mode': {
    says: (data) =>
      `was admitted with a token${led(' of the role ', data.roleRoot)} that is bound to no parent run`,
  },

  'authority.v1.homeostasis': { says: use },
  // Sent if connections outnumber egress rules, so two connections to a spec's one allowed host are enough.
  'authority.v1.homeostasis_violation': {
    says: (data) =>
      `made ${some(data.exercisedEgressConnections, 'connection')} on ${some(data.declaredEgressRuleCount, 'egress rule')}, which is more connections than rules`,
    trouble: () => 'overreach',
  },
};
