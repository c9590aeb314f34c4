import { listOf, plural } from '../../lib/words.ts';
import { STARTED, SUMMARY } from '../catalogue/kinds.ts';
import { exportWords } from '../catalogue/lifecycle.ts';
import type { Numbered } from '../event.ts';
import { booleanOf, numberOf, objectOf, textOf } from '../json.ts';
import { ATTEMPTS, decisionOf } from '../network/decision.ts';
import type { Evidence } from '../runs/evidence.ts';
import type { Run } from '../runs/run.ts';
import type { SecretState, SecretUse } from '../runs/secret-use.ts';
import type { RunStory } from '../runs/story.ts';
import { distinct, idle, ofKind, type Remark, remark } from './remark.ts';

const MOST_NAMED = 6;
const named = (names: readonly (string | undefined)[]): string => listOf(distinct(names), MOST_NAMED);

function toneOf({ isolates, warns }: Evidence): Remark['tone'] {
  return warns ? 'warn' : isolates ? 'good' : 'quiet';
}

export function isolationRemarks({ evidence, sawStart }: RunStory): Remark[] {
  const remarks = (['good', 'quiet', 'warn'] as const).flatMap((tone) => {
    const some = evidence.filter((fact) => toneOf(fact) === tone);
    const words = some.map(({ what, value }) =>
      what.endsWith('digest') ? `${what} reported.` : `${what}: ${value}.`,
    );
    return some.length > 0 ? remark(tone, words.join(' '), some[0]?.seq) : [];
  });
  if (evidence.some(({ warns }) => !warns)) return remarks;
  const none = sawStart
    ? remark('warn', 'No evidence of isolation: no boot digests and no applied network rules.')
    : idle('Cannot be told, as no start was seen.');
  return [none, ...remarks];
}

const SECRET_WORDS: Record<SecretState, readonly [Remark['tone'], (names: string) => string]> = {
  unrevoked: ['warn', (names) => `Got ${names}, and no revocation was seen.`],
  failed: ['warn', (names) => `Could not be granted or revoked: ${names}.`],
  unknown: ['warn', (names) => `Got ${names}. The events that would tell of a revocation were not seen.`],
  granted: ['quiet', (names) => `Holds ${names}.`],
  released: [
    'quiet',
    (names) => `Got ${names}, and a revocation was reported. With no lease, that takes nothing back.`,
  ],
  dead: ['quiet', (names) => `Got ${names}. Its token was already dead when it was to be revoked.`],
  revoked: ['good', (names) => `Got and gave back ${names}.`],
};

export function secretRemarks(uses: readonly SecretUse[], events: readonly Numbered[]): Remark[] {
  const remarks = Object.entries(SECRET_WORDS).flatMap(([state, [tone, words]]) => {
    const some = uses.filter((use) => use.state === state);
    return some.length > 0 ? remark(tone, words(named(some.map(({ name }) => name))), some[0]?.seq) : [];
  });
  const measure = ofKind(events, 'authority.v1.homeostasis');
  const declared = numberOf(measure?.event.data.declaredSecretCount);
  if (declared && declared > uses.length) {
    const text = `Its spec asks for ${plural(declared, 'secret')}. CellOS reports no grant or revocation of a plain secretRefs entry.`;
    remarks.push(remark('quiet', text, measure?.seq));
  }
  if (remarks.length > 0) return remarks;
  return [idle(declared === 0 ? 'None asked for, and none granted.' : 'No grant was seen.')];
}

function ruleWords(rule: unknown): string | undefined {
  const { host, port } = objectOf(rule);
  return textOf(host) && [host, numberOf(port)].filter(Boolean).join(':');
}

export function reachRemarks(events: readonly Numbered[], { evidence }: RunStory): Remark[] {
  const decisions = events.map(({ seq, event }) => ({ seq, ...decisionOf(event) }));
  const counted = events.find(({ event }) => numberOf(event.data.egressRuleCount) !== undefined);
  const ruleCount = numberOf(counted?.event.data.egressRuleCount);
  const listed = ofKind(events, 'observability.v1.network_policy')?.event.data.declaredEgress;
  const hosts = named(
    Array.isArray(listed)
      ? listed.map(ruleWords)
      : decisions.map(({ layer, verdict, destination }) =>
          layer === 'rule' && verdict === 'allowed' ? destination : undefined,
        ),
  );
  const declared =
    ruleCount === undefined
      ? 'Its egress rules were not seen.'
      : `Its spec declares ${ruleCount === 0 ? 'no egress' : plural(ruleCount, 'egress rule')}${hosts && `: ${hosts}`}.`;
  const proof = evidence.find(({ what, isolates }) => isolates && what.startsWith('Network'));
  const enforced = proof?.what === 'Network' ? 'It had no network device.' : 'Network rules were applied.';
  const attempts = (verdict: string, tone: Remark['tone'], lead: string): Remark[] => {
    const some = decisions.filter((one) => one.verdict === verdict && one.layer && ATTEMPTS[one.layer]);
    const where = named(some.map(({ destination }) => destination ?? 'an unnamed host'));
    return some.length > 0 ? [remark(tone, `${lead}: ${where}.`, some[0]?.seq)] : [];
  };
  return [
    proof
      ? remark('good', `${declared} ${enforced}`, proof.seq)
      : remark('warn', `${declared} Nothing shows that its network was restricted.`, counted?.seq),
    ...attempts('allowed', 'quiet', 'Allowed'),
    ...attempts('denied', 'warn', 'Denied'),
  ];
}

export function exportRemarks(events: readonly Numbered[]): Remark[] {
  const ending = (end: string, tone: Remark['tone'], lead: string): Remark[] => {
    const some = events.filter(({ event: { kind } }) => kind.startsWith('export.') && kind.endsWith(end));
    const words = some.map(({ event }) => exportWords(event.data));
    return some.length > 0 ? [remark(tone, `${lead} ${listOf(words, MOST_NAMED)}.`, some[0]?.seq)] : [];
  };
  const remarks = [
    ...ending('.failed', 'warn', 'Could not export'),
    ...ending('.completed', 'quiet', 'Exported'),
  ];
  return remarks.length > 0 ? remarks : [idle('No export was seen.')];
}

export function ownerRemarks({ stated: { tenant }, actor }: Run, events: readonly Numbered[]): Remark[] {
  const start = ofKind(events, STARTED);
  const { roleRoot, parentRunId, derivationVerified } = objectOf(start?.event.data);
  const parts = [
    tenant && `for the tenant ${tenant}`,
    textOf(roleRoot) && `under the role ${roleRoot}`,
    textOf(parentRunId) && `as a child of the run ${parentRunId}`,
    actor?.basis === 'principal' && `as ${actor.label}`,
  ].filter(Boolean);
  const remarks = [
    parts.length > 0
      ? remark('quiet', `Ran ${parts.join(', ')}.`, start?.seq)
      : idle('Its events name no tenant, role or parent run.'),
  ];
  if (actor?.basis === 'claims')
    remarks.push(remark('quiet', `The caller is said to be ${actor.label}, which no signature covers.`));
  const isDerived = booleanOf(derivationVerified);
  if (isDerived !== undefined) {
    const text = `The supervisor ${isDerived ? 'verified' : 'could not verify'} the token that its authority derives from.`;
    remarks.push(remark(isDerived ? 'quiet' : 'warn', text, start?.seq));
  }
  return remarks;
}

/** A remark on the run's policy pack and resource limits. Empty if the run has no compliance summary. */
export function policyRemarks(events: readonly Numbered[]): Remark[] {
  const summary = ofKind(events, SUMMARY);
  if (!summary) return [];
  const { policyPackId, policyPackVersion, resourceLimitsPresent } = summary.event.data;
  const pack = [policyPackId, policyPackVersion].map(textOf).filter(Boolean).join(' ');
  const hasLimits = booleanOf(resourceLimitsPresent);
  const limits =
    hasLimits === undefined ? '' : hasLimits ? ' It had resource limits.' : ' No resource limits.';
  const text = `${pack ? `Policy pack ${pack}` : 'No policy pack'}.${limits}`;
  return [pack || hasLimits ? remark('quiet', text, summary.seq) : idle(text, summary.seq)];
}
