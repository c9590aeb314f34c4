import { weakMemo } from '../../lib/memo.ts';
import { AUDIT_ROW, SIGNED_ENVELOPE } from '../event.ts';
import { REDACTED } from '../json.ts';
import { type Bytes, bytesOfBase64url } from './base64url.ts';
import type { Check } from './checks.ts';
import { isExtension, SIGNED_ATTRIBUTES } from './coverage.ts';
import { type Exact, membersOf, RepeatedKey, readExact, stringOf, writeMembers } from './exact-json.ts';
import type { Keys } from './key-file.ts';

const SIGNATURE_BYTES = 64;
const encoder = new TextEncoder();

const fits = (key: CryptoKey, signature: Bytes, payload: string): Promise<boolean> =>
  crypto.subtle.verify('Ed25519', key, signature, encoder.encode(payload));

interface Signed {
  event: Map<string, Exact>;
  keyId: string;
  signature: Bytes;
}

/** The inner event, key id and signature, or a `Check` if it cannot be verified. Must unwrap as `readEvent` does. */
function signedIn(text: string): Signed | Check {
  const sent = membersOf(readExact(text));
  const envelope = (stringOf(sent?.get('schema')) === AUDIT_ROW && membersOf(sent?.get('body'))) || sent;
  if (!envelope || stringOf(envelope.get('type')) !== SIGNED_ENVELOPE) return 'unsigned';
  const data = membersOf(envelope.get('data'));
  if (!data) return stringOf(envelope.get('data') ?? envelope.get('data_base64')) ? 'encoded' : 'malformed';
  const event = membersOf(data.get('event'));
  const algorithm = stringOf(data.get('algorithm'));
  const keyId = stringOf(data.get('signerKid'));
  if (!event || algorithm === undefined || keyId === undefined) return 'malformed';
  // With no `data`, the console would show what `data_base64` holds, and that is not signed.
  if (event.has('data_base64') && (event.get('data') ?? 'null') === 'null') return 'malformed';
  if (algorithm !== 'ed25519') return 'algorithm';
  const signature = bytesOfBase64url(stringOf(data.get('signature')) ?? '');
  return signature?.length === SIGNATURE_BYTES ? { event, keyId, signature } : 'malformed';
}

function extendedPayloadOf(event: Signed['event']): string {
  const extensions = [...event.keys()].filter((name) => isExtension(name) && event.get(name) !== 'null');
  return writeMembers(event, [...SIGNED_ATTRIBUTES, ...extensions].sort());
}

async function checkOne(text: string, keyOf: (id: string) => Promise<CryptoKey> | undefined): Promise<Check> {
  const signed = signedIn(text);
  if (typeof signed === 'string') return signed;
  const { event, keyId, signature } = signed;
  const key = await keyOf(keyId);
  if (!key) return 'unknown-key';
  const payload = writeMembers(event, SIGNED_ATTRIBUTES);
  if (await fits(key, signature, payload)) return 'verified';
  if (await fits(key, signature, extendedPayloadOf(event))) return 'verified-extended';
  return payload.includes(`"${REDACTED}"`) ? 'redacted' : 'mismatch';
}

function checkOfError(error: unknown): Check {
  if (error instanceof RepeatedKey) return 'repeated-key';
  return error instanceof RangeError ? 'malformed' : 'unable';
}

/** Checks the signatures of events, given as their original text, with the operator's keys. */
export function checkSignatures(keys: Keys, texts: readonly string[]): Promise<Check[]> {
  const imported = weakMemo((key: Bytes) =>
    crypto.subtle.importKey('raw', key, 'Ed25519', false, ['verify']),
  );
  const keyOf = (id: string): Promise<CryptoKey> | undefined => {
    const key = keys.get(id);
    return key && imported(key);
  };
  return Promise.all(texts.map((text) => checkOne(text, keyOf).catch(checkOfError)));
}
