import type { Check } from './checks.ts';

const MATCHES = 'The signature matches the event under your key.';

export const CHECK_WORDS: Record<Check, string> = {
  pending: 'The signature is being checked.',
  unsigned: 'The event is not signed.',
  verified: MATCHES,
  'verified-extended': MATCHES,
  mismatch:
    'The signature does not match: the event was changed after signing, or was signed with another key of that name.',
  'repeated-key': 'Its JSON repeats a key, so two readers could see two different events. It is refused.',
  malformed: 'The envelope lacks a well-formed event or signature.',
  redacted:
    'CellOS signs and then redacts, so this event cannot be verified. A forger can write “[redacted]” too.',
  'unknown-key': 'Your key file has no key of this name.',
  'no-keys': 'No keys were given. Drop your key file on the page, or start with --keys.',
  algorithm: 'Only Ed25519 is checked. An HMAC secret could forge events, so it stays out of the browser.',
  encoded: 'The envelope was re-encoded on its way here, and is not checked in that form.',
  unable: 'This browser could not run the check. It needs WebCrypto with Ed25519.',
};
