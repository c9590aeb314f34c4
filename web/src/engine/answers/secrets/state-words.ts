import type { SecretState } from '../../../cellos/runs/secret-use.ts';

/** The page's words for each state of a secret, which free text also matches. */
export const SECRET_WORDS: Record<SecretState, string> = {
  unrevoked: 'no revocation seen',
  failed: 'failed',
  unknown: 'unknown',
  granted: 'granted',
  released: 'revoked, may still work',
  dead: 'token already dead',
  revoked: 'revoked',
};
