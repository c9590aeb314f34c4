import { randomBytes } from 'node:crypto';

export interface CellOptions {
  id: string;
  /** The stub backend runs this on the host: harmless commands only. */
  argv: string[];
  runId?: string;
  ttlSeconds?: number;
  signed?: boolean;
  redacted?: boolean;
  /** Runs the supervisor whose sink is as published, which may lose the run's last events. */
  isLossy?: boolean;
  /** Further fields of `spec`, such as `identity`, `export` or `authority`. */
  spec?: object;
  /** Further fields of `spec.run`. */
  run?: object;
  env?: Record<string, string>;
}

export function specOf({ id, argv, ttlSeconds = 60, spec, run }: CellOptions): object {
  return {
    apiVersion: 'cellos.io/v1',
    kind: 'ExecutionCell',
    spec: {
      id,
      authority: { secretRefs: [] },
      lifetime: { ttlSeconds },
      run: { argv, secretDelivery: 'env', ...run },
      ...spec,
    },
  };
}

export function environmentOf({ runId, signed, redacted, env }: CellOptions): NodeJS.ProcessEnv {
  return {
    CELLOS_CELL_BACKEND: 'stub',
    CELLOS_DEPLOYMENT_PROFILE: 'portable',
    // Without this a broker that cannot be reached is only a warning.
    CELL_OS_REQUIRE_JETSTREAM: '1',
    CELLOS_RUN_ID: runId,
    CELLOS_REDACT_EVENT_FIELDS: redacted ? 'defaults' : undefined,
    ...(signed && {
      CELLOS_EVENT_SIGNING: 'ed25519',
      CELLOS_EVENT_SIGNING_KID: 'test-key',
      CELLOS_EVENT_SIGNING_KEY_BASE64: randomBytes(32).toString('base64url'),
    }),
    ...env,
  };
}
