import { type CloudEvent, sha256 } from './cloud-event.ts';
import type { Run, Secret } from './events.ts';
import type { JsonObject } from './json.ts';
import type { SpecHashes } from './spec-hashes.ts';

const STARTED_TYPE = 'dev.cellos.events.cell.lifecycle.v1.started';

/** What the steps of one run share. */
export interface Script {
  run: Run & Required<Pick<Run, 'argv' | 'durationMs' | 'egress' | 'ttlSeconds' | 'newId' | 'stepMs'>>;
  hashes: SpecHashes;
  emit(kind: string, data: JsonObject, afterMs?: number): CloudEvent;
  wait(ms: number): void;
  time(): string;
}

interface Result {
  exitCode?: number;
  /** Set when the run failed. */
  reason?: string;
  provenance?: JsonObject;
}

function identityOf({ name }: Secret): JsonObject {
  const issuer = { kind: 'federatedOidc', provider: 'vault', audience: 'sts.example.com' };
  return { ...issuer, subject: null, ttlSeconds: null, secretRef: name };
}

function notInEnvironment({ name }: Secret): string {
  const cause = `env var CELLOS_SECRET_${name} not set (required for secret key "${name}")`;
  return `secret ${name} unresolvable via env broker: secret broker: ${cause}`;
}

export function declareNetwork({ run, hashes, emit, time }: Script): void {
  const policyDigest = hashes.parsed;
  const keysetId = 'cellos:builtin-v0';
  const scope = { egressRuleCount: run.egress.length, hasOpaqueNetworkAuthority: false };
  emit('observability.v1.network_scope', scope, 0);
  emit('observability.v1.dns_target_set', {
    fqdn: 'declared-egress.trust.cellos.internal',
    previousDigest: 'empty',
    currentDigest: policyDigest,
    reason: 'refresh',
    updatedAt: time(),
    keysetId,
    issuerKid: 'cellos-local-resolve-v0',
  });
  // These decisions only restate the spec's rules: no connection has been made.
  for (const [index, sniHost] of run.egress.entries()) {
    emit('observability.v1.l7_egress_decision', {
      decisionId: run.newId(),
      action: 'allow',
      sniHost,
      reasonCode: 'egress_declared_allowlist',
      ruleRef: `authority.egressRules[${index}]`,
      policyDigest,
      keysetId,
      issuerKid: 'cellos-local-l7-v0',
    });
  }
}

export function setUp({ run, hashes, emit }: Script): Result {
  const { secret, egress, stub } = run;
  if (secret?.fate === 'unresolvable') {
    if (secret.isPlain) return { reason: notInEnvironment(secret) };
    const reason = `identity ${secret.name} unresolvable via vault broker: permission denied`;
    emit('identity.v1.failed', { identity: identityOf(secret), operation: 'materialize', reason }, 140);
    return { reason };
  }
  if (secret && !secret.isPlain) emit('identity.v1.materialized', { identity: identityOf(secret) }, 90);
  const digests = !stub && {
    kernelDigestSha256: sha256('kernel'),
    rootfsDigestSha256: sha256(`rootfs ${run.argv[0]}`),
    firecrackerDigestSha256: sha256('firecracker'),
  };
  const started = emit(
    'lifecycle.v1.started',
    {
      ttlSeconds: run.ttlSeconds,
      specHash: hashes.file,
      tenantId: run.correlation?.tenantId,
      ...digests,
    },
    stub ? undefined : 125,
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

export function finishCommand({ run, emit, wait }: Script): Result {
  const { ending, argv, egress } = run;
  const durationMs = ending === 'ttl' ? run.ttlSeconds * 1000 : run.durationMs;
  const exitCode = ending === 'oom' ? 137 : ending ? -1 : (run.exitCode ?? 0);
  const watchdog = `cell killed by TTL watchdog after ${durationMs} ms (ttl_seconds=${run.ttlSeconds})`;
  const spawnError = ending === 'ttl' ? watchdog : undefined;
  // `durationMs` is the time since `process_spawned`, cut to whole milliseconds.
  wait(durationMs + (run.stepMs() % 1));
  if (!run.stub) {
    emit(
      'observability.v1.network_enforcement',
      {
        isolationMode: 'clone_newnet',
        nftRulesApplied: true,
        declaredEgressRuleCount: egress.length,
        supplementaryEgressFilterActive: egress.length > 0,
        commandExitCode: exitCode,
        spawnError,
      },
      0,
    );
  }
  if (ending === 'forced')
    return { exitCode, reason: 'in-VM exit bridge: vsock closed without an exit code' };
  emit('command.v1.completed', { exitCode, durationMs, argv, spawnError }, 0);
  if (ending === 'oom') {
    emit('lifecycle.v1.failed', { reason: 'oom' });
    return { exitCode, reason: 'oom' };
  }
  if (spawnError) return { exitCode, reason: `command spawn: ${spawnError}` };
  return { exitCode, reason: exitCode === 0 ? undefined : `command exited with status ${exitCode}` };
}

export function exportArtifact({ run, emit }: Script, result: Result): Result {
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

export function tearDown(
  { run, hashes, emit, wait }: Script,
  { exitCode, reason, provenance }: Result,
): void {
  const { secret, egress, stub, ttlSeconds } = run;
  wait(stub ? 0 : 60);
  if (secret && !secret.fate && !secret.isPlain) {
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
    specHash: hashes.parsed,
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
