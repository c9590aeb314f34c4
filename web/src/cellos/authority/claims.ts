import type { CellosEvent } from '../event.ts';
import { isObject, type JsonObject, numberOf, parseJson, textOf, textsOf } from '../json.ts';

const MOST_ACTORS = 64;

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

/** Converts a NumericDate (RFC 7519 §2), which is in seconds, to milliseconds. Undefined if it is out of range. */
export function claimedTime(value: unknown): number | undefined {
  const seconds = numberOf(value);
  return seconds === undefined || Math.abs(seconds) > 8e12 ? undefined : seconds * 1000;
}
