import type { CellosEvent } from '../event.ts';

/** The steps of a run, in the order in which a supervisor reports them. */
export const Step = {
  created: 0,
  opened: 1,
  scoped: 2,
  granted: 3,
  grantFailed: 4,
  started: 5,
  /** Permissive mode accepted a token that is bound to no parent run. This is reported even if the set-up failed. */
  admitted: 6,
  secured: 7,
  spawned: 8,
  enforced: 9,
  command: 10,
  failed: 11,
  exporting: 12,
  exported: 13,
  exportFailed: 14,
  revoked: 15,
  revokeFailed: 16,
  summary: 17,
  measured: 18,
  destroyed: 19,
  /** Any other event of a cell. It may come at any point. */
  aside: 20,
} as const;
export type Step = (typeof Step)[keyof typeof Step];

/** A set of steps, a bit for each. */
export type Steps = number;
export const stepsOf = (...steps: Step[]): Steps => steps.reduce<Steps>((set, step) => set | (1 << step), 0);
export const hasStep = (steps: Steps, step: Step): boolean => (steps & (1 << step)) !== 0;

export const EXPORT_STEPS = stepsOf(Step.exporting, Step.exported, Step.exportFailed);
export const FAILURE_STEPS = stepsOf(Step.grantFailed, Step.failed, Step.exportFailed, Step.revokeFailed);
export const failsItsRun = (step: Step): boolean => hasStep(FAILURE_STEPS, step);

const STEPS = new Map<string, Step>([
  ['firecracker.v1.pool_checkout', Step.created],
  ['observability.v1.network_scope', Step.opened],
  ['identity.v1.materialized', Step.granted],
  ['lifecycle.v1.started', Step.started],
  ['identity.v1.universal_token_accepted_in_permissive_mode', Step.admitted],
  ['observability.v1.container_security', Step.secured],
  ['observability.v1.process_spawned', Step.spawned],
  ['observability.v1.network_enforcement', Step.enforced],
  ['command.v1.completed', Step.command],
  ['lifecycle.v1.failed', Step.failed],
  ['observability.v1.fs_touch', Step.exporting],
  ['export.v1.completed', Step.exported],
  ['export.v2.completed', Step.exported],
  ['export.v2.failed', Step.exportFailed],
  ['identity.v1.revoked', Step.revoked],
  ['compliance.v1.summary', Step.summary],
  ['authority.v1.homeostasis', Step.measured],
  ['lifecycle.v1.destroyed', Step.destroyed],
]);

/** The made-up hostname in the `dns_target_set` event with which every run reports its spec's digest. */
export const SPEC_DIGEST_NAME = 'declared-egress.trust.cellos.internal';
// Events that refuse a cell before its run begins, and so belong to no run that is under way.
const BEFORE_ANY_RUN = /rejected$|manifest-failed$/;

/** Undefined for an event that is no part of any run. */
export function stepOf({ kind, data }: CellosEvent): Step | undefined {
  const step = STEPS.get(kind);
  if (step !== undefined) return step;
  if (kind === 'identity.v1.failed')
    return data.operation === 'revoke' ? Step.revokeFailed : Step.grantFailed;
  if (kind === 'observability.v1.dns_target_set' && data.fqdn === SPEC_DIGEST_NAME) return Step.scoped;
  return BEFORE_ANY_RUN.test(kind) && !kind.startsWith('observability.') ? undefined : Step.aside;
}
