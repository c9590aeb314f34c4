import { count, duration } from '../../lib/words.ts';
import type { CellosEvent } from '../event.ts';
import { isObject, type JsonObject, numberOf, parseJson, REDACTED, textOf, textsOf } from '../json.ts';

const MAX_DEPTH = 4;
const MAX_SCOPES = 256;
const MOST_ACTORS = 64;
const DAY_MS = 86_400_000;
const LONGEST_LIVES_MS = new Map([
  ['access', DAY_MS],
  ['refresh', 200 * DAY_MS],
]);

/** What an event claims of its caller, in the CloudEvents auth context. None of it is verified. */
export interface AuthContext {
  type: string | undefined;
  id: string | undefined;
  claims: JsonObject | undefined;
  /** `authclaims` is there, and is not a JSON object. */
  isUnreadable: boolean;
}

export function authContextOf({ attributes }: CellosEvent): AuthContext | undefined {
  const { authtype, authid, authclaims } = attributes;
  if (authtype == null && authid == null && authclaims == null) return undefined;
  const parsed = typeof authclaims === 'string' ? parseJson(authclaims) : authclaims;
  const claims = isObject(parsed) ? parsed : undefined;
  return { type: textOf(authtype), id: textOf(authid), claims, isUnreadable: !claims && authclaims != null };
}

/** OAuth scopes come as a list, or as one string with spaces (RFC 9068 §2.2.3). */
export function scopesOf(claims: JsonObject): string[] {
  const scopes = claims.scopes ?? claims.scope;
  return textsOf(textOf(scopes)?.split(' ') ?? scopes);
}

/** Those who act for the subject, by the nested `act` claims of RFC 8693 §4.1. The one who acts now is last. */
export function actorsOf(claims: JsonObject): string[] {
  const actors: string[] = [];
  for (let { act } = claims; isObject(act) && actors.length < MOST_ACTORS; act = act.act)
    actors.unshift(textOf(act.sub) ?? textOf(act.client_id) ?? 'unnamed');
  return actors;
}

/** A NumericDate (RFC 7519 §2) in milliseconds. */
export function claimedTime(value: unknown): number | undefined {
  const seconds = numberOf(value);
  return seconds === undefined || Math.abs(seconds) > 8e12 ? undefined : seconds * 1000;
}

/** What the token documents forbid. `usedAt` is the event's own time. */
export function violationsOf(claims: JsonObject, usedAt: number | undefined): string[] {
  const found: string[] = [];
  const depth = numberOf(claims.dlg_depth) ?? 0;
  const scopes = scopesOf(claims).length;
  const account = claims.account_type ?? 'human';
  const expires = claimedTime(claims.exp);
  const begins = claimedTime(claims.nbf) ?? claimedTime(claims.iat);
  if (depth > MAX_DEPTH) found.push(`Delegation depth ${depth} is over the limit of ${MAX_DEPTH}`);
  if (scopes > MAX_SCOPES) found.push(`${count(scopes)} scopes are over the limit of ${MAX_SCOPES}`);
  if (account !== 'human' && account !== 'ai_agent' && account !== REDACTED) {
    found.push('Unknown account type: only human and ai_agent are allowed');
  }
  // An ID token has no `client_id`, and no limit.
  const kind = textOf(claims.cat) ?? (claims.client_id === undefined ? '' : 'access');
  const longest = LONGEST_LIVES_MS.get(kind) ?? Infinity;
  const lifetime = (expires ?? Number.NaN) - (claimedTime(claims.iat) ?? begins ?? Number.NaN);
  if (lifetime > longest)
    found.push(
      `Its lifetime of ${duration(lifetime)} is over the limit of ${duration(longest)} for ${kind} tokens`,
    );
  const { caps = null } = claims;
  const isList = Array.isArray(caps) && caps.every((capability) => typeof capability === 'string');
  if (caps !== null && caps !== REDACTED && !isList) found.push('Its caps are not a list of capabilities');
  if (claims.sub === '') found.push('The subject is empty');
  if (usedAt !== undefined && expires !== undefined && usedAt >= expires) {
    found.push(`Used outside its lifetime: ${duration(usedAt - expires)} after it expired`);
  }
  if (usedAt !== undefined && begins !== undefined && usedAt < begins) {
    found.push(`Used outside its lifetime: ${duration(begins - usedAt)} before it became valid`);
  }
  return found;
}
