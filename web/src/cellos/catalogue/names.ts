/** Events about the supervisor's own DNS look-ups of the names that a spec allows. */

import { listOf } from '../../lib/words.ts';
import { type JsonObject, textOf, textsOf } from '../json.ts';
import { type DnssecFault, dnssecFailureOf, isFirstAnswer, targetsOf } from '../network/refresh.ts';
import { SPEC_DIGEST_NAME } from '../runs/steps.ts';
import type { EventTypes } from './event-type.ts';
import { because, counted, digest, facts, led, word } from './phrases.ts';

const host = (data: JsonObject): string => word(data.hostname ?? data.fqdn, 'a host');

function addresses(list: unknown, texts = textsOf(list)): string {
  if (texts.length > 0) return ` to ${listOf(texts)}`;
  return Array.isArray(list) && list.length === 0 ? ' to no address' : '';
}

function drift(data: JsonObject): string {
  if (isFirstAnswer(data)) return `first resolved ${host(data)}${addresses(data.currentTargets)}`;
  const changes = [
    ...textsOf(data.addedTargets).map((address) => `+${address}`),
    ...textsOf(data.removedTargets).map((address) => `−${address}`),
  ];
  return `saw the addresses of ${host(data)} change${because(listOf(changes))}`;
}

const FAULTS: Record<DnssecFault, (name: string) => string> = {
  unsigned: (name) => `found ${name} unsigned`,
  bogus: (name) => `could not validate ${name}`,
  validator: (name) => `had no working DNSSEC validator for ${name}`,
  'query type': (name) => `asked about ${name} with a type of query that cannot be validated`,
  unknown: (name) => `got no validated answer for ${name}`,
};

export const NAME_TYPES: EventTypes = {
  'observability.v1.dns_target_set': {
    says: (data) => {
      const of =
        (textOf(data.fqdn) ?? SPEC_DIGEST_NAME) === SPEC_DIGEST_NAME
          ? 'its parsed spec'
          : `the targets of ${host(data)}`;
      return `recorded a digest of ${of}${because(digest(data.currentDigest))}`;
    },
  },
  'observability.v1.dns_resolution': {
    says: (data) => `resolved ${host(data)}${addresses(data.targets, targetsOf(data))} at set-up`,
  },
  'observability.v1.dns_authority_drift': { says: drift },
  'observability.v1.dns_authority_rebind_threshold': {
    says: (data) =>
      `saw ${host(data)} pass its cap${led(' of ', counted(data.maxNovelIpsPerHostname, 'address', 'addresses'))}${because(facts(led('now ', data.cumulativeIpCount), led('with ', data.novelIp)))}`,
    trouble: () => 'rebind',
  },
  // Despite the type's name, the address is withheld only with `rejectOnRebind`, which the event does not report.
  'observability.v1.dns_authority_rebind_rejected': {
    says: (data) => `saw ${host(data)} answer ${word(data.novelIp, 'an address')}, outside its allowlist`,
    trouble: () => 'rebind',
  },
  'observability.v1.dns_authority_dnssec_failed': {
    says: (data) => {
      const { fault, isWithheld } = dnssecFailureOf(data);
      return FAULTS[fault](host(data)) + (isWithheld ? '; the answer was withheld' : '');
    },
    // An unsupported query type is no fault of the zone, and its dns_query event already counts as a denial.
    trouble: (data) => (dnssecFailureOf(data).fault === 'query type' ? undefined : 'dnssec'),
  },
};
