import { runDns } from './dns-scenarios.ts';
import type { Stack } from './stack.ts';

const TRUE = ['/bin/true'];

const manifestOf = (name: string) => ({
  name,
  coordinator: `${name}-lead`,
  members: [{ id: `${name}-lead` }, { id: `${name}-worker`, authorizedBy: `${name}-lead` }],
});

/** Makes the real programs publish every kind of event that they can on loopback. */
export async function runScenarios(stack: Stack) {
  for (const scenario of [runFormations, runCells, runAuthority, runDns]) await scenario(stack);
}

/** A formation left in each phase, one of them written in the kubectl shape, and a deleted one. */
async function runFormations(stack: Stack) {
  await stack.apply(manifestOf('pending'));
  await stack.setFormationStatus(await stack.apply(manifestOf('launching')), 'launching');

  const running = await stack.apply({
    apiVersion: 'cellos.dev/v1',
    kind: 'Formation',
    metadata: { name: 'running', labels: { team: 'web' } },
    spec: { coordinator: 'running-lead', members: [{ name: 'running-lead' }] },
  });
  await stack.setFormationStatus(running, 'launching');
  await stack.setFormationStatus(running, 'running');

  for (const end of ['degraded', 'completed', 'failed'] as const) {
    const id = await stack.apply(manifestOf(end));
    await stack.setFormationStatus(id, 'launching');
    await stack.setFormationStatus(id, 'running');
    const healthy = end === 'completed';
    await stack.runCell({ id: `${end}-worker`, argv: healthy ? TRUE : ['/bin/false'] });
    const trouble = { reason: 'a worker exited 1', failedCells: [`${end}-worker`] };
    await stack.setFormationStatus(id, end, healthy ? {} : trouble);
  }

  await stack.apply(manifestOf('deleted'));
  await stack.cellctl('delete', 'formation', 'deleted', '--yes');
}

/** Every way a cell on the stub backend can end, and every sink. */
async function runCells(stack: Stack) {
  const correlation = { tenantId: 'acme', platform: 'ci', externalJobId: '41' };
  await stack.runCell({ id: 'succeeds', argv: TRUE, runId: 'run-41', spec: { correlation } });
  await stack.runCell({ id: 'fails', argv: ['/bin/sh', '-c', 'exit 2'] });
  await stack.runCell({ id: 'signed', argv: TRUE, signed: true });
  await stack.runCell({ id: 'redacted', argv: ['/bin/sh', '-c', 'exit 3'], redacted: true });
  await stack.runCell({ id: 'signed-redacted', argv: ['/bin/false'], signed: true, redacted: true });
  await stack.runCell({ id: 'outlives-ttl', argv: ['/bin/sleep', '5'], ttlSeconds: 1 });
  await stack.runCell({ id: 'times-out', argv: ['/bin/sleep', '5'], run: { timeoutMs: 200 } });
  await stack.runCell({ id: 'cannot-spawn', argv: ['/no/such/program'] });
  // Both runs have the default run id, as they do unless the operator sets one.
  await stack.runCell({ id: 'runs-twice', argv: ['/bin/false'] });
  await stack.runCell({ id: 'runs-twice', argv: TRUE });

  for (const [id, path] of [
    ['exports', '/etc/shells'],
    ['export-fails', '/no/such/report'],
  ] as const) {
    const spec = { export: { artifacts: [{ name: 'report', path }] } };
    await stack.runCell({ id, argv: TRUE, spec, env: { CELLOS_EXPORT_DIR: 'exports' } });
  }

  const authority = { egressRules: [{ host: '127.0.0.1', port: 443, protocol: 'tls' }] };
  const env = { CELLOS_SUBPROCESS_UNSHARE: 'net' };
  await stack.runCell({ id: 'own-network', argv: TRUE, spec: { authority }, env });
}

/** Secrets granted, refused and revoked, and specs turned away at admission. */
async function runAuthority(stack: Stack) {
  const spec = {
    identity: {
      kind: 'federatedOidc',
      provider: 'github-actions',
      audience: 'deploy',
      secretRef: 'DEPLOY_TOKEN',
    },
    authority: { secretRefs: ['DEPLOY_TOKEN', 'DB_PASSWORD'] },
  };
  const broker = { CELLOS_BROKER: 'env' };
  const secrets = { ...broker, CELLOS_SECRET_DEPLOY: 'made-up', CELLOS_SECRET_DB_PASSWORD: 'made-up' };
  await stack.runCell({ id: 'has-identity', argv: TRUE, spec, env: secrets });
  await stack.runCell({ id: 'lacks-identity', argv: TRUE, spec, env: broker });
  await stack.runCell({ id: 'lacks-secret', argv: TRUE, spec: { authority: spec.authority }, env: broker });

  const policy = (kind: string, rules: object) =>
    stack.save({ apiVersion: 'cellos.io/v1', kind, spec: rules });
  await stack.runCell({
    id: 'unauthorised',
    argv: TRUE,
    spec: { correlation: { tenantId: 'globex' } },
    env: { CELLOS_AUTHZ_POLICY_PATH: await policy('AuthorizationPolicy', { subjects: ['acme'] }) },
  });
  const pack = { id: 'short-lived', rules: { maxLifetimeTtlSeconds: 30 } };
  await stack.runCell({
    id: 'against-policy',
    argv: TRUE,
    env: { CELLOS_POLICY_PACK_PATH: await policy('PolicyPack', pack) },
  });
}
