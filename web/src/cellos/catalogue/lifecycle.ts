/** Events about a run's progress, from set-up to teardown. */

import { duration, plural } from '../../lib/words.ts';
import { causeOfReason } from '../cause-of-reason.ts';
import { CAUSES, type Cause } from '../causes.ts';
import { booleanOf, type JsonObject, numberOf, objectOf, textOf } from '../json.ts';
import type { EventType, EventTypes } from './event-type.ts';
import { because, counted, facts, led, seconds, some, word } from './phrases.ts';

function endReason(data: JsonObject): string {
  const cause = causeOfReason(textOf(data.reason));
  const isCode = /^[a-z_]+$/.test(word(data.reason, ''));
  return because(cause && isCode ? CAUSES[cause].label : data.reason);
}

function commandTrouble({ spawnError, exitCode }: JsonObject): Cause | undefined {
  if (spawnError) return causeOfReason(textOf(spawnError)) ?? (textOf(spawnError) ? 'spawn' : 'other');
  const code = numberOf(exitCode);
  if (code === -1) return 'signal';
  return code ? 'exit' : undefined;
}

function commandEnd(data: JsonObject): string {
  const cause = commandTrouble(data);
  if (data.spawnError) {
    const verb = cause === 'spawn' ? 'could not start' : 'did not finish';
    return `${verb} its command${because(data.spawnError)}`;
  }
  const took = numberOf(data.durationMs) ?? 0;
  // On Firecracker and gVisor the supervisor measures nothing, and writes 0.
  const after = took > 0 ? ` after ${duration(took)}` : '';
  if (cause === 'signal') return `was killed by a signal${after}`;
  const code = numberOf(data.exitCode);
  return code === undefined ? `finished its command${after}` : `exited ${code}${after}`;
}

function teardown(data: JsonObject): string {
  const reason = endReason(data);
  if (causeOfReason(textOf(data.reason)) === 'destroy') {
    return `could not be destroyed, and may still exist${reason}`;
  }
  if (data.terminalState === 'forced') return `was destroyed by force${reason}`;
  if (data.outcome === 'failed') return `failed and was destroyed${reason}`;
  return data.outcome === 'succeeded' ? 'succeeded and was destroyed' : 'was destroyed';
}

function summary(data: JsonObject): string {
  const code = numberOf(data.commandExitCode);
  const limits = booleanOf(data.resourceLimitsPresent);
  const all = facts(
    code !== undefined && code !== -1 && `exit code ${code}`,
    led('TTL ', seconds(data.lifetimeTtlSeconds)),
    counted(data.egressRuleCount, 'egress rule'),
    limits !== undefined && `${limits ? '' : 'no '}resource limits`,
    led('secret delivery ', data.secretDeliveryMode),
    Boolean(numberOf(data.exportTargetCount)) && counted(data.exportTargetCount, 'export target'),
    led('policy pack ', data.policyPackId),
  );
  return `summed up its run${because(all)}`;
}

const artifact = (data: JsonObject): string => word(data.artifactName, 'an artifact');

/** An export's name, size and destination. Version 2 of the event has the last two in `receipt`, unlike version 1. */
export function exportWords(data: JsonObject): string {
  const { bytesWritten, destination = data.destinationRelative } = { ...data, ...objectOf(data.receipt) };
  const bytes = numberOf(bytesWritten);
  const size = bytes === undefined ? '' : ` (${plural(bytes, 'byte')})`;
  return artifact(data) + size + led(' to ', destination);
}

const exported: EventType = { says: (data) => `exported ${exportWords(data)}` };

export const LIFECYCLE_TYPES: EventTypes = {
  'observability.v1.network_scope': {
    says: (data) => `began set-up with ${some(data.egressRuleCount, 'egress rule')}`,
  },
  'lifecycle.v1.started': {
    says: (data) =>
      `started${led(' with a TTL of ', seconds(data.ttlSeconds))}${led(' in the pool ', objectOf(data.placement).poolId)}`,
  },
  // process_spawned and fs_touch are published before the spawn or export, which may then fail.
  'observability.v1.process_spawned': {
    says: (data) => {
      const rest = (numberOf(data.argc) ?? 0) - 1;
      return `set out to run ${word(data.program, 'its command')}${rest > 0 ? ` with ${plural(rest, 'argument')}` : ''}`;
    },
  },
  'observability.v1.fs_touch': {
    says: (data) => `set out to export ${word(data.sourcePath, 'a file')}${led(' as ', data.artifactName)}`,
  },
  'command.v1.completed': { says: commandEnd, trouble: commandTrouble },
  'export.v1.completed': exported,
  'export.v2.completed': exported,
  'export.v2.failed': {
    says: (data) => `could not export ${artifact(data)}${because(data.reason)}`,
    trouble: () => 'export',
  },
  'compliance.v1.summary': { says: summary },
  'lifecycle.v1.failed': {
    says: (data) => `failed${endReason(data)}`,
    trouble: (data) => causeOfReason(textOf(data.reason)) ?? 'other',
  },
  'lifecycle.v1.destroyed': {
    says: teardown,
    trouble: (data) => {
      const isForced = data.terminalState === 'forced';
      if (data.outcome !== 'failed' && !isForced) return undefined;
      return causeOfReason(textOf(data.reason)) ?? (isForced ? 'forced' : 'other');
    },
  },
  'cortex.v1.dispatched': { says: (data) => `was dispatched by Cortex${led(' for the pack ', data.packId)}` },
};
