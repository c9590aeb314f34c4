/** The traits that a single event states, such as the spec's hash. */

import { shellWord } from '../../lib/words.ts';
import { DESTROYED, STARTED, SUMMARY } from '../catalogue/kinds.ts';
import type { Numbered } from '../event.ts';
import { isObject, type JsonObject, objectOf, REDACTED } from '../json.ts';
import { isPrivatePath } from '../masking.ts';
import type { Topic, Trait, TraitGroup } from './trait.ts';

const SCOPE = 'observability.v1.network_scope';
const POLICY = 'observability.v1.network_policy';
const SPAWNED = 'observability.v1.process_spawned';
const ENFORCED = 'observability.v1.network_enforcement';
const COMPLETED = 'command.v1.completed';
const MEASURED = 'authority.v1.homeostasis';
const WITH_CORRELATION = [STARTED, SCOPE, SPAWNED, COMPLETED, SUMMARY, DESTROYED];

type Reader = (data: JsonObject) => unknown;
type Field = readonly [topic: Topic, name: string, kinds: readonly string[], source: string | Reader];

export const SPEC_HASH = 'Spec hash';
export const COMMAND_LINE = 'Command line';

function commandLine({ argv }: JsonObject): unknown {
  if (!Array.isArray(argv)) return argv;
  return argv.includes(REDACTED) ? REDACTED : argv.map((word) => shellWord(String(word))).join(' ');
}

function egressRules({ declaredEgress: rules }: JsonObject): unknown {
  if (!Array.isArray(rules)) return rules;
  return rules.map(objectOf).map(({ host, port, protocol }) => {
    return host === REDACTED ? host : `${host}:${port}${protocol ? `/${protocol}` : ''}`;
  });
}

function placement(data: JsonObject): unknown {
  const parts = Object.entries(objectOf(data.placement)).filter(([, value]) => value !== null);
  return parts.map(([name, value]) => (value === REDACTED ? value : `${name} ${value}`));
}

const FIELDS: readonly Field[] = [
  ['Spec', 'TTL in seconds', [STARTED, SUMMARY], (data) => data.ttlSeconds ?? data.lifetimeTtlSeconds],
  ['Spec', 'Role', [STARTED], 'roleRoot'],
  ['Spec', 'Placement', [STARTED, SUMMARY], placement],
  ['Spec', 'Kernel digest', [STARTED], 'kernelDigestSha256'],
  ['Spec', 'Firecracker digest', [STARTED], 'firecrackerDigestSha256'],
  ['Spec', 'Policy pack', [SUMMARY], 'policyPackId'],
  ['Spec', 'Policy pack version', [SUMMARY], 'policyPackVersion'],
  ['Spec', 'Policy bundle digest', [SUMMARY], 'policyBundleDigest'],
  ['Spec', 'Has resource limits', [SUMMARY], 'resourceLimitsPresent'],
  ['Spec', 'Mounts declared', [MEASURED], 'declaredMountPaths'],
  ['Command', 'Program', [SPAWNED], 'program'],
  ['Command', 'Word count', [SPAWNED], 'argc'],
  ['Command', COMMAND_LINE, [COMPLETED], commandLine],
  ['Secrets', 'Secrets declared', [MEASURED], 'declaredSecretCount'],
  ['Secrets', 'Delivery', [SUMMARY], 'secretDeliveryMode'],
  ['Egress', 'Rules declared', [SCOPE, SUMMARY], 'egressRuleCount'],
  ['Egress', 'Rules', [POLICY], egressRules],
  ['Egress', 'Packet filter applied', [ENFORCED], 'nftRulesApplied'],
  ['Exports', 'Targets declared', [SUMMARY], 'exportTargetCount'],
];

export function traitOf(value: unknown, seq: number): Trait {
  const items = [value].flat().filter((item) => item !== undefined && item !== null);
  const texts = items.map((item) => (isObject(item) ? JSON.stringify(item) : String(item)));
  const isRedacted = texts.includes(REDACTED);
  const values = [...new Set(texts)].filter((text) => text !== REDACTED).sort();
  return { values, isWhole: !isRedacted, isRedacted, seq };
}

function labelsOf(source: Numbered | undefined): TraitGroup {
  const byName = new Map<string, Trait>();
  const { labels } = objectOf(source?.event.data.correlation);
  const seq = source?.seq;
  for (const [name, value] of Object.entries(objectOf(labels)))
    byName.set(`Label ${name}`, { ...traitOf(value, seq ?? 0), isPrivate: isPrivatePath(name) });
  const isRedacted = labels === REDACTED;
  const isWhole = source !== undefined && !isRedacted;
  return { topic: 'Spec', byName, otherwise: { values: [], isWhole, isRedacted, seq } };
}

export function statedTraits(events: readonly Numbered[]): TraitGroup[] {
  const firstOf = (kinds: readonly string[]): Numbered | undefined =>
    events.find(({ event }) => kinds.includes(event.kind));
  const groups = FIELDS.map(([topic, name, kinds, source]): TraitGroup => {
    const found = firstOf(kinds);
    const byName = new Map<string, Trait>();
    if (found) {
      const { data } = found.event;
      byName.set(name, traitOf(typeof source === 'string' ? data[source] : source(data), found.seq));
    }
    return { topic, byName, otherwise: { values: [], isWhole: false } };
  });
  return [...groups, labelsOf(firstOf(WITH_CORRELATION))];
}
