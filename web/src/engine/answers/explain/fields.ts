/** The fields that Explain compares, and their names. */

import { masked } from '../../../cellos/masking.ts';
import { hasStep, Step, stepsOf } from '../../../cellos/runs/steps.ts';
import { RANKS } from '../../query/run-field.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';

/** The prefix of the field for a host's DNS answer, as in `dns example.com`. */
export const ANSWER_FOR = 'dns ';
/** The pairs of paths at which DNS events give a hostname and its addresses. */
export const ANSWER_PATHS = [
  ['data.fqdn', 'data.targets.address'],
  ['data.hostname', 'data.currentTargets'],
] as const;

/** The steps whose events report what a run was given. `RESULT` leaves out the results that they also report. */
const TELLING_STEPS = stepsOf(
  Step.created,
  Step.opened,
  Step.scoped,
  Step.granted,
  Step.grantFailed,
  Step.started,
  Step.secured,
  Step.spawned,
  Step.enforced,
  Step.command,
  Step.summary,
);
const LABEL = /^data\.correlation\.labels\./;
const RESULT = /(exitCode|outcome|reason|reasonCode|error|message|terminalState|operation)$/i;
const OF_ONE_EVENT = /[a-z](At|Ms)$|\.(signature|pid|correlationId|provenance\..*)$/;
/** Left out, since the `Run` already gives these as factors. */
const OF_THE_RUN =
  /^data\.(cellId|specId|runId|specHash|rootfsDigestSha256|(correlation\.)?tenantId|correlation\.(platform|external(Job|Run)Id))$/;
/** Left out, since `data.argv` says the same and more. */
const WORD_COUNT = /^data\.argc$/;
const OF_TRAFFIC = /^data\.(declaredEgress\.host|queryName|sniHost|resolverId|isolationMode|packId)$/;

/** Whether a path in the event of a step can be a cause. */
export function isTelling(path: string, step: Step): boolean {
  if (step === Step.aside) return OF_TRAFFIC.test(path);
  if (!hasStep(TELLING_STEPS, step) || !path.startsWith('data.') || masked(path) !== path) return false;
  return (
    LABEL.test(path) || ![RESULT, OF_ONE_EVENT, OF_THE_RUN, WORD_COUNT].some((pattern) => pattern.test(path))
  );
}

type Naming = readonly [field: RegExp, name: string, rank: number];

/** Each field's display name, in order of rank. Of fields that always coincide, Explain shows the first. */
const NAMES = (
  [
    ...[...RUN_FIELDS].flatMap(([field, { explain }]): Naming[] =>
      explain ? [[new RegExp(`^${field}$`), explain.name, explain.rank]] : [],
    ),
    [/^data\.kernelDigestSha256$/, 'kernel digest', RANKS.identity],
    [/^data\.(policyPackId|packId)$/, 'policy pack', RANKS.identity],
    [/^data\.policyPackVersion$/, 'policy pack version', RANKS.identity],
    [/^data\.correlation\.labels\.(.*)$/s, 'label $1', RANKS.owner],
    [/^dns (.*)$/s, 'DNS answer for $1', RANKS.owner],
    [/^data\.program$/, 'program', RANKS.owner],
    [/^data\.argv$/, 'command', RANKS.owner],
    [/^data\.currentDigest$/, 'parsed spec', RANKS.id],
    [/^data\.identity\.secretRef$/, 'secret', RANKS.id],
    [/^data\.signerKid$/, 'signing key', RANKS.id],
    [/^(.*)$/s, '$1', RANKS.id],
  ] satisfies Naming[]
).sort((a, b) => a[2] - b[2]);

export const rankOf = (field: string): number => NAMES.findIndex(([pattern]) => pattern.test(field));

export function nameOf(field: string): string {
  const [pattern, name] = NAMES[rankOf(field)] as Naming;
  return masked(field.replace(pattern, name));
}
