import { hash, randomUUID } from 'node:crypto';
import { type CloudEvent, cloudEvent, type NewId } from './cloud-event.ts';
import type { JsonObject } from './json.ts';

const STARTED_TYPE = 'dev.cellos.events.cell.lifecycle.v1.started';

export interface Secret {
  name: string;
  delivery: 'env' | 'runtimeLeasedBroker';
  /** `unresolvable` ends the run before it starts; `unrevoked` leaves out the revocation. */
  fate?: 'unresolvable' | 'unrevoked';
}

export interface Run {
  cellId: string;
  specId?: string;
  runId?: string;
  /** When set-up begins, in epoch milliseconds; now by default. */
  at?: number;
  durationMs?: number;
  ttlSeconds?: number;
  argv?: string[];
  exitCode?: number;
  /** How the run ends if not by exiting; `running` stops after the command is spawned. */
  ending?: 'running' | 'oom' | 'ttl' | 'forced';
  /** Leaves out boot digests and network rules, as the stub backend does. */
  stub?: boolean;
  /** Host names it may reach on port 443. */
  egress?: string[];
  secret?: Secret;
  artifact?: { name: string; error?: string };
  correlation?: JsonObject;
  newId?: NewId;
}

/** What the steps of one run share. */
interface Script {
  run: Run & Required<Pick<Run, 'argv' | 'durationMs' | 'egress' | 'ttlSeconds'>>;
  emit(kind: string, data: JsonObject, afterMs?: number): CloudEvent;
  wait(ms: number): void;
}

interface Result {
  exitCode?: number;
  /** Set when the run failed. */
  reason?: string;
  provenance?: JsonObject;
}

export const sha256 = (text: string): string => hash('sha256', text);

/** Every event of one run, in the order of cellos-supervisor 0.5.1. */
export function runEvents(options: Run): CloudEvent[] {
  const { cellId, specId = cellId, runId = 'run-local-001', correlation, newId = randomUUID } = options;
  const { argv = ['/usr/bin/true'], durationMs = 1000, egress = [], ttlSeconds = 900 } = options;
  const events: CloudEvent[] = [];
  let now = options.at ?? Date.now();
  const script: Script = {
    run: { ...options, argv, durationMs, egress, ttlSeconds },
    wait: (ms) => {
      now += ms;
    },
    emit: (kind, data, afterMs = 2) => {
      now += afterMs;
      const event = cloudEvent(kind, { cellId, specId, runId, correlation, ...data }, now, newId);
      events.push(event);
      return event;
    },
  };

  const setUpResult = setUp(script);
  if (setUpResult.reason) tearDown(script, setUpResult);
  else if (options.ending !== 'running') {
    tearDown(script, exportArtifact(script, { ...setUpResult, ...finishCommand(script) }));
  }
  return events;
}

function identityOf({ name }: Secret): JsonObject {
  return { kind: 'federatedOidc', provider: 'vault', audience: 'sts.example.com', secretRef: name };
}

function setUp({ run, emit }: Script): Result {
  const { secret, egress, stub } = run;
  emit(
    'observability.v1.network_scope',
    { egressRuleCount: egress.length, hasOpaqueNetworkAuthority: false },
    0,
  );
  if (secret?.fate === 'unresolvable') {
    const reason = `identity ${secret.name} unresolvable via vault broker: permission denied`;
    emit('identity.v1.failed', { identity: identityOf(secret), operation: 'materialize', reason }, 140);
    return { reason };
  }
  if (secret) emit('identity.v1.materialized', { identity: identityOf(secret) }, 90);
  const digests = !stub && {
    kernelDigestSha256: sha256('kernel'),
    rootfsDigestSha256: sha256(`rootfs ${run.argv[0]}`),
    firecrackerDigestSha256: sha256('firecracker'),
  };
  const started = emit(
    'lifecycle.v1.started',
    {
      ttlSeconds: run.ttlSeconds,
      specHash: sha256(run.cellId),
      tenantId: run.correlation?.tenantId,
      ...digests,
    },
    stub ? 2 : 125,
  );
  const [none, bounding] = ['0000000000000000', '00000000a80425fb'];
  const capabilities = { capEff: none, capPrm: none, capBnd: bounding, capAmb: none, capInh: none };
  emit('observability.v1.container_security', {
    ...capabilities,
    privileged: false,
    specId: undefined,
    correlation: undefined,
  });
  if (!stub) {
    emit('observability.v1.network_policy', {
      isolationMode: 'clone_newnet',
      declaredEgressCount: egress.length,
      declaredEgress: egress.map((host) => ({ host, port: 443, protocol: 'tls' })),
    });
  }
  emit('observability.v1.process_spawned', { program: run.argv[0], argc: run.argv.length });
  return { provenance: { parent: started.id, parentType: STARTED_TYPE } };
}

function finishCommand({ run, emit, wait }: Script): Result {
  const { ending, argv, egress } = run;
  const durationMs = ending === 'ttl' ? run.ttlSeconds * 1000 : run.durationMs;
  const exitCode = ending === 'oom' ? 137 : ending ? -1 : (run.exitCode ?? 0);
  const spawnError = ending === 'ttl' ? `command timed out after ${durationMs} ms` : undefined;
  wait(durationMs);
  if (!run.stub) {
    emit('observability.v1.network_enforcement', {
      isolationMode: 'clone_newnet',
      nftRulesApplied: true,
      declaredEgressRuleCount: egress.length,
      supplementaryEgressFilterActive: egress.length > 0,
      commandExitCode: exitCode,
      spawnError,
    });
  }
  if (ending === 'forced')
    return { exitCode, reason: 'in-VM exit bridge: vsock closed without an exit code' };
  emit('command.v1.completed', { exitCode, durationMs, argv, spawnError });
  if (ending === 'oom') {
    emit('lifecycle.v1.failed', { reason: 'oom' });
    return { exitCode, reason: 'oom' };
  }
  if (spawnError) return { exitCode, reason: `command spawn: ${spawnError}` };
  return { exitCode, reason: exitCode === 0 ? undefined : `command exited with status ${exitCode}` };
}

function exportArtifact({ run, emit }: Script, result: Result): Result {
  if (!run.artifact || result.reason) return result;
  const { name: artifactName, error } = run.artifact;
  const { provenance } = result;
  const destination = `s3://artifacts/${run.cellId}/${artifactName}`;
  const target = { targetKind: 's3', targetName: 'artifacts', destination };
  const exportMs = Math.ceil(run.durationMs / 12);
  emit('observability.v1.fs_touch', { purpose: 'export', sourcePath: `/out/${artifactName}`, artifactName });
  if (error) {
    emit('export.v2.failed', { artifactName, ...target, reason: error, provenance }, exportMs);
  } else {
    const receipt = { ...target, bytesWritten: run.durationMs * 271 };
    emit('export.v2.completed', { artifactName, receipt, provenance }, exportMs);
  }
  return { ...result, reason: error };
}

function tearDown({ run, emit, wait }: Script, { exitCode, reason, provenance }: Result): void {
  const { secret, egress, stub, ttlSeconds } = run;
  wait(stub ? 0 : 60);
  if (secret && !secret.fate) {
    emit('identity.v1.revoked', { identity: identityOf(secret), reason: 'teardown', provenance });
  }
  emit('compliance.v1.summary', {
    lifetimeTtlSeconds: ttlSeconds,
    egressRuleCount: egress.length,
    resourceLimitsPresent: !stub,
    secretDeliveryMode: secret?.delivery ?? 'env',
    exportTargetCount: run.artifact ? 1 : 0,
    commandExitCode: exitCode,
  });
  emit('authority.v1.homeostasis', {
    specHash: `sha256:${sha256(run.cellId)}`,
    declaredEgressRules: egress.length,
    exercisedEgressConnections: null,
    exercisedEgressReason: 'telemetry_pending_L2-04',
    declaredMountPaths: 0,
    accessedMountPaths: 0,
    declaredSecretCount: secret ? 1 : 0,
    authorityEfficiency: 1,
    recommendedRemovals: [],
  });
  const ranInVm = !stub && exitCode !== undefined && run.ending !== 'ttl';
  emit('lifecycle.v1.destroyed', {
    ttlSeconds,
    outcome: reason ? 'failed' : 'succeeded',
    reason,
    tenantId: run.correlation?.tenantId,
    terminalState: ranInVm ? (run.ending === 'forced' ? 'forced' : 'clean') : undefined,
  });
}
