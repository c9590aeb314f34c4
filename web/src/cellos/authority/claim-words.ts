import { clip, duration, listOf } from '../../lib/words.ts';
import { type JsonObject, numberOf, textOf, textsOf } from '../json.ts';
import { isPrivatePath, MASK, maskedClip } from '../masking.ts';
import { type AuthContext, actorsOf, claimedTime, scopesOf } from './claims.ts';

export interface ClaimLine {
  name: string;
  text: string;
  /** The masked text, shown until the reader reveals it. It equals `text` if nothing is private. */
  hidden: string;
}

const LONGEST = 2000;
const MOST_LISTED = 40;

const AUTH_TYPES = new Map([
  ['app_user', 'an end user of an application'],
  ['user', 'a user account of the infrastructure'],
  ['service_account', 'a service account'],
  ['api_key', 'an API key'],
  ['system', 'the platform itself'],
  ['unauthenticated', 'nobody: no credentials were used'],
  ['unknown', 'not known'],
]);
const ACCOUNTS = new Map([
  ['human', 'a human'],
  ['ai_agent', 'an AI agent'],
]);
/** The `amr` values of RFC 8176 §2, in words. */
const METHODS = new Map([
  ['pwd', 'password'],
  ['otp', 'one-time password'],
  ['mfa', 'several factors'],
  ['hwk', 'hardware key'],
  ['swk', 'software key'],
  ['sms', 'text message'],
  ['pin', 'PIN'],
  ['fpt', 'fingerprint'],
  ['face', 'face'],
]);

/** Claims that are hidden until revealed: OpenID Connect Core §5.1, the account number, and session and passkey ids. */
const PRIVATE = new Map([
  ['name', 'Name'],
  ['given_name', 'Given name'],
  ['middle_name', 'Middle name'],
  ['family_name', 'Family name'],
  ['nickname', 'Nickname'],
  ['preferred_username', 'User name'],
  ['email', 'E-mail'],
  ['phone_number', 'Phone'],
  ['address', 'Address'],
  ['birthdate', 'Born'],
  ['gender', 'Gender'],
  ['profile', 'Profile'],
  ['picture', 'Picture'],
  ['website', 'Website'],
  ['zoneinfo', 'Time zone'],
  ['locale', 'Locale'],
  ['active_ppnum', 'Account number'],
  ['sid', 'Session'],
  ['cid', 'Passkey'],
]);

/** Puts a claim's value into words. Undefined for a value of the wrong type, which is then shown raw. */
type Wording = (
  value: unknown,
  claims: JsonObject,
  time: (value: unknown) => string | undefined,
) => string | undefined;

const list = (items: readonly string[]): string => listOf(items, MOST_LISTED) || 'none';
const ifList = (value: unknown, words = new Map<string, string>()): string | undefined =>
  Array.isArray(value) && textsOf(value).length === value.length
    ? list(textsOf(value).map((item) => words.get(item) ?? item))
    : undefined;
const yesOrNo: Wording = (value) => (typeof value === 'boolean' ? (value ? 'yes' : 'no') : undefined);
const when: Wording = (value, _, time) => time(value);
const scopes: Wording = (value) => ifList(typeof value === 'string' ? scopesOf({ scope: value }) : value);

function depth(value: unknown): string | undefined {
  return value === 0 ? '0, the original principal' : numberOf(value)?.toString();
}

const expiry: Wording = (value, { iat }, time) => {
  const lifetime = (claimedTime(value) ?? Number.NaN) - (claimedTime(iat) ?? Number.NaN);
  return lifetime >= 0 ? `${time(value)}, a lifetime of ${duration(lifetime)}` : time(value);
};

/** Each claim's label and wording, in display order: who, for whom, allowed what, signed in how, and for how long. */
const KNOWN = new Map<string, readonly [string, Wording]>([
  ['sub', ['Subject', textOf]],
  ['account_type', ['Account', (value) => ACCOUNTS.get(textOf(value) ?? '')]],
  ['entity_type', ['Account', (value) => ACCOUNTS.get(textOf(value) ?? '')]],
  [
    'act',
    [
      'Acting for the subject',
      (_, claims) => actorsOf(claims).reverse().join(', and before that ') || undefined,
    ],
  ],
  ['cat', ['Kind of token', textOf]],
  ['client_id', ['Client', textOf]],
  ['azp', ['Issued to', textOf]],
  ['aud', ['Audience', (value) => ifList(value)]],
  ['iss', ['Issuer', textOf]],
  ['delegator', ['Delegator', textOf]],
  ['dlg_depth', ['Delegation depth', depth]],
  ['admin', ['Admin', yesOrNo]],
  ['caps', ['Capabilities', (value) => ifList(value)]],
  ['scopes', ['OAuth scopes', scopes]],
  ['scope', ['OAuth scopes', scopes]],
  ['amr', ['Signed in with', (value) => ifList(value, METHODS)]],
  ['auth_time', ['Signed in at', when]],
  ['acr', ['Assurance', textOf]],
  ['iat', ['Issued', when]],
  ['nbf', ['Valid from', when]],
  ['exp', ['Expires', expiry]],
  ['jti', ['Token id', textOf]],
  ['sv', ['Session version', textOf]],
  ['email_verified', ['E-mail confirmed', yesOrNo]],
  ['phone_number_verified', ['Phone confirmed', yesOrNo]],
  ['updated_at', ['Profile changed', when]],
]);

const asItCame = (value: unknown): string => textOf(value) ?? JSON.stringify(value);

function line(name: string, whole: string, isPrivate = false): ClaimLine {
  const hidden = isPrivate ? MASK : maskedClip(whole, LONGEST);
  return { name: maskedClip(name, 40), text: clip(whole, LONGEST), hidden };
}

function claimLines(claims: JsonObject, formatTime: (time: number) => string): ClaimLine[] {
  const time = (value: unknown): string | undefined => {
    const at = claimedTime(value);
    return at === undefined ? undefined : formatTime(at);
  };
  const others = Object.keys(claims).filter((key) => !KNOWN.has(key) && !PRIVATE.has(key));
  const keys = [...KNOWN.keys(), ...PRIVATE.keys(), ...others.slice(0, MOST_LISTED)];
  const lines = keys.flatMap((key) => {
    const value = claims[key];
    if (value === undefined || value === null) return [];
    const [name = PRIVATE.get(key) ?? key, wording] = KNOWN.get(key) ?? [];
    const words = wording?.(value, claims, time);
    // An unexpected object or list may hold personal data, so it is hidden.
    const isPrivate = PRIVATE.has(key) || isPrivatePath(key) || (!words && typeof value === 'object');
    const shown = line(name, words ?? asItCame(value), isPrivate);
    return key === 'cid' && claims.amr == null ? [line('Signed in with', 'a passkey'), shown] : [shown];
  });
  const rest = others.length - MOST_LISTED;
  return rest > 0 ? [...lines, line('Not listed', `${rest} more, in the JSON below`)] : lines;
}

export function contextLines(
  { type, id, claims }: AuthContext,
  formatTime: (time: number) => string,
): ClaimLine[] {
  return [
    ...(type === undefined ? [] : [line('Caller', AUTH_TYPES.get(type) ?? type)]),
    ...(id === undefined ? [] : [line('Caller’s id', id)]),
    ...claimLines(claims ?? {}, formatTime),
  ];
}
