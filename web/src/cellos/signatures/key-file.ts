import { Point } from '@noble/ed25519';
import { clip, count } from '../../lib/words.ts';
import { parseJson } from '../json.ts';
import { type Bytes, bytesOfBase64url } from './base64url.ts';
import { type Exact, membersOf, RepeatedKey, readExact, stringOf } from './exact-json.ts';

/** Ed25519 public keys by their ids. */
export type Keys = ReadonlyMap<string, Bytes>;

/** The message never quotes a key, which may be a private seed given by mistake. */
export class KeyFileError extends Error {}

const KEY_BYTES = 32;
const MOST_KEYS = 1000;
const FORM = '{"<key id>": "<base64url of 32 bytes>"}';

const named = (id: string): string => `the key ${JSON.stringify(clip(id, 40))}`;

function pointOf(key: Bytes): Point | undefined {
  try {
    // `true` selects ZIP 215 decoding, which also accepts a point's non-canonical encodings, as a verifier may.
    return Point.fromBytes(key, true);
  } catch {
    return undefined;
  }
}

function keyOf(id: string, value: Exact): Bytes {
  const bytes = bytesOfBase64url(stringOf(value) ?? '!');
  if (!bytes)
    throw new KeyFileError(`${named(id)} is not a string of base64url (with - and _, not + and /).`);
  if (bytes.length !== KEY_BYTES) throw new KeyFileError(`${named(id)} has ${bytes.length} bytes, not 32.`);
  const point = pointOf(bytes);
  if (!point) throw new KeyFileError(`${named(id)} is no Ed25519 public key. It may be the private seed.`);
  // WebCrypto imports any 32 bytes, and under a point of small order one signature fits every message.
  if (point.isSmallOrder())
    throw new KeyFileError(`${named(id)} is a weak one of small order, under which anyone could sign.`);
  return bytes;
}

function entriesOf(text: string): Map<string, Exact> | undefined {
  try {
    return parseJson(text) === undefined ? undefined : membersOf(readExact(text));
  } catch (error) {
    if (error instanceof RepeatedKey) throw new KeyFileError(`${named(error.key)} is given twice.`);
    return undefined;
  }
}

/** Other formats of keys, each with how to get the public key's 32 bytes out of it. */
const OTHER_FORMS: readonly (readonly [RegExp, name: string, cure: string])[] = [
  [
    /"keys"\s*:\s*\[.*"kty"\s*:/s,
    'a JWK set',
    'For each Ed25519 key, take its "kid" as the id and its "x" as the value',
  ],
  [
    /"kty"\s*:\s*"(?:OKP|EC|RSA|oct)"/,
    'a JSON Web Key (JWK)',
    'If it is an Ed25519 key, take its "kid" as the id and its "x" as the value',
  ],
  [/-----BEGIN [A-Z ]*PRIVATE KEY/, 'a private key in PEM form', 'Give only public keys'],
  [/-----BEGIN /, 'in PEM form', 'An Ed25519 public key is the last 32 bytes of its DER form'],
  [/^\s*ssh-\w+ AAAA/, 'an OpenSSH key', 'An Ed25519 public key is the last 32 bytes of its base64 part'],
  [/^\s*\[/, 'a list', 'Put each key under its id'],
  [/^\s*"?[\w+/-]{43}=?"?\s*$/, 'a key with no id', 'The id is the events’ signerKid'],
];

const SYNTAX_FAULTS: readonly (readonly [RegExp, string])[] = [
  [/^\s*$/, 'It is empty'],
  [/^\s*\{[^}]*$/, 'It is cut off'],
  [/,\s*\}/, 'It has a comma after the last key'],
  [/^\s*(?:```|#|\/\/)/m, 'It has a comment or a code fence'],
];

const otherFormOf = (text: string): (typeof OTHER_FORMS)[number] | undefined =>
  OTHER_FORMS.find(([sign]) => sign.test(text.slice(0, 10_000)));

const SIGN_OF_EVENTS = /"(?:specversion|type|events?|log|message)"\s*:|\b(?:dev|io)\.cellos\./i;
const FLAT_OBJECT = /^\s*\{[^{}]*(?:\}\s*)?$/;
const START_OF_KEY = /["']\s*:\s*["'][\w+/-]{12}/;

/** Whether a file was meant as a key file, even a broken one, so that it gets a key file's error messages. */
export function looksLikeKeyFile(name: string, text: string): boolean {
  if (SIGN_OF_EVENTS.test(text)) return false;
  const isNamedSo = /(?<![a-z])(?:pub(?:lic)?)?keys?(?![a-z])/i.test(name);
  if (FLAT_OBJECT.test(text)) return isNamedSo || START_OF_KEY.test(text);
  const form = otherFormOf(text)?.[1];
  return form === undefined || form === 'a list' ? isNamedSo && /^\s*[{[]/.test(text) : true;
}

/** Parses a key file, in the format that CellOS reads from `CELLOS_EVENT_VERIFY_KEYS_PATH`. Throws KeyFileError. */
export function parseKeyFile(text: string): Keys {
  const [, form, cure] = otherFormOf(text) ?? [];
  if (form) throw new KeyFileError(`it is ${form}, and should be JSON of the form ${FORM}. ${cure}.`);
  const entries = entriesOf(text);
  if (!entries) {
    const [, fault = ''] = SYNTAX_FAULTS.find(([sign]) => sign.test(text)) ?? [];
    throw new KeyFileError(`it is not JSON of the form ${FORM}.${fault && ` ${fault}.`}`);
  }
  if (entries.size === 0) throw new KeyFileError(`it has no key. Write each as in ${FORM}.`);
  if (entries.size > MOST_KEYS) throw new KeyFileError(`it has more than ${count(MOST_KEYS)} keys.`);
  return new Map([...entries].map(([id, value]) => [id, keyOf(id, value)]));
}
