import type { SecretState } from '../../../cellos/runs/secret-use.ts';

/** What the page calls each state of a secret, and so what a filter finds it by. */
export const SECRET_WORDS: Record<SecretState, string> = {
  unrevoked: 'no revocation seen',
  failed: 'failed',
  unknown: 'unknown',
  granted: 'granted',
  released: 'revoked, may still work',
  dead: 'token already dead',
  revoked: 'revoked',
};
