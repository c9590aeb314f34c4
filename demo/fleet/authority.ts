import { cloudEvent } from '../cloud-event.ts';
import type { JsonObject } from '../json.ts';
import { agent7, alice, delegate, inData, inSource, oidc, operator } from './principals.ts';
import type { Dress, Stage } from './stage.ts';

const ISSUER = 'https://id.example.com';
const ALICE_ID = '01JD3V8Q2M6XK4T9R7B5N1C0AE';
const AGENT_ID = '01JD3W1F7H2P9S4Y6G8K3M5Z0Q';

/** Who acts, and with what claims: the healthy cases first, then one of each thing to flag. */
export function stageAuthority(stage: Stage): void {
  const run = (minutesAgo: number, cellId: string, ...dresses: Dress[]): void => {
    const cell = {
      cellId,
      at: stage.ago(minutesAgo),
      argv: [`/opt/tools/bin/${cellId}`],
      durationMs: 26_000,
    };
    stage.run(cell, (event) => dresses.reduce((dressed, dress) => dress(dressed), event));
  };
  const seconds = (minutesAgo: number): number => Math.floor(stage.ago(minutesAgo) / 1000);
  const claiming = (authtype: string, authid: string, issuedAgo: number, claims: JsonObject): Dress => {
    const iat = seconds(issuedAgo);
    const authclaims = JSON.stringify({ iss: ISSUER, iat, exp: iat + 1800, ...claims });
    return (event) => ({ ...event, authtype, authid, authclaims });
  };
  const agentToken = (depth: number): JsonObject => ({
    sub: AGENT_ID,
    jti: `01JD3X5T8W2E6R9Y4V7K1P3A0${depth}`,
    client_id: 'agent-runtime',
    account_type: 'ai_agent',
    delegator: ALICE_ID,
    dlg_depth: depth,
    caps: ['cells.run'],
    scopes: ['cells:read', 'cells:write'],
  });

  const aliceToken = claiming('user', 'alice@example.com', 50, {
    sub: ALICE_ID,
    jti: '01JD3V9A4C7E1G5J8K2M6P0R3T',
    client_id: 'cellctl',
    account_type: 'human',
    admin: true,
    active_ppnum: '100-0042-7731',
    caps: ['cells.run', 'formations.apply'],
    scopes: ['profile', 'email'],
    cid: 'passkey-3f9a1c',
    sid: '01JD3V8Z6B0D4F8H2K5N9Q1S7V',
    sv: 3,
  });
  const carolIdToken = claiming('app_user', 'carol@example.com', 28, {
    sub: '01JD3Y2N5Q8S1V4X7Z0B3D6F9H',
    aud: 'notebooks',
    azp: 'notebooks',
    auth_time: seconds(31),
    acr: 'urn:example:loa:2',
    amr: ['pwd', 'otp', 'mfa'],
    name: 'Carol Okafor',
    email: 'carol@example.com',
    email_verified: true,
    phone_number: '+1 202 555 0143',
    birthdate: '1988-04-12',
    address: { locality: 'Springfield', country: 'US' },
  });
  const summariser = delegate(agent7, 'summariser', ['get']);
  const reviewer = delegate(operator('bob'), 'review-bot', ['get', 'logs']);

  run(48, 'rotate-keys', inSource(alice), aliceToken);
  run(43, 'inspect-queue', inData(alice));
  run(39, 'triage-tickets', inSource(agent7), claiming('service_account', 'agent-7', 40, agentToken(1)));
  run(31, 'summarise-incident', inSource(summariser));
  run(29, 'review-pr-4817', inData(reviewer));
  run(26, 'notebook-carol', inData(oidc(ISSUER, 'carol@example.com')), carolIdToken);
  run(22, 'prune-images', (event) => ({ ...event, authtype: 'system' }));

  run(19, 'autofix-pr-4817', inSource(delegate(reviewer, 'autofix', ['apply', 'get'])));
  run(
    13,
    'deep-research',
    inSource(summariser),
    claiming('service_account', 'summariser', 14, agentToken(5)),
  );
  run(9, 'close-tickets', inSource(agent7), claiming('service_account', 'agent-7', 40, agentToken(1)));
  run(24, 'legacy-import', (event) => ({ ...event, source: 'principal://operator/dave/delegate' }));

  const refusal = (kind: string, minutesAgo: number, data: JsonObject, dress: Dress): void => {
    stage.emit([dress(cloudEvent(`${kind}.v1.rejected`, data, stage.ago(minutesAgo), stage.random.uuid))]);
  };
  const wrongPool = {
    specId: 'prod-db-shell',
    reason: 'pool_not_allowed',
    message: 'pool "prod" is not in the authorization policy allowedPools list',
    deniedPoolId: 'prod',
    tenantId: 'acme',
    subject: 'acme',
    correlation: { tenantId: 'acme' },
  };
  const tooLong = {
    specId: 'train-ranker',
    violationCount: 1,
    violations: [
      {
        rule: 'maxLifetimeTtlSeconds',
        message: 'spec.lifetime.ttlSeconds 86400 exceeds policy maximum 3600',
      },
    ],
    policyPackId: 'ci-baseline',
    policyPackVersion: '1.4.0',
  };
  refusal('authz', 11, wrongPool, inSource(agent7));
  refusal('policy', 35, tooLong, inSource(operator('bob')));
}
