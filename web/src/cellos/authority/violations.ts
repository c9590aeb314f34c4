/** The rules for tokens that can be checked from one event alone. docs/authority.md lists the others. */
import { count, duration } from '../../lib/words.ts';
import type { CellosEvent } from '../event.ts';
import { isObject, type JsonObject, numberOf, REDACTED, textOf } from '../json.ts';
import { isCredential } from '../masking.ts';
import { authContextOf, claimedTime, scopesOf } from './claims.ts';

const MAX_DEPTH = 4;
const MAX_SCOPES = 256;
const DEEPEST_SEARCH = 16;
const DAY_MS = 86_400_000;
const LONGEST_LIVES_MS = new Map([
  ['access', DAY_MS],
  ['refresh', 200 * DAY_MS],
]);

const isStated = (value: unknown): boolean => value != null && value !== REDACTED;
const isTextList = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

function* subjectFaults(claims: JsonObject): Generator<string> {
  const { sub, account_type: account, entity_type: entity, dlg_depth: depth, delegator, act } = claims;
  const steps = numberOf(depth) ?? 0;
  if (sub === '') yield 'The subject is empty';
  if (isStated(account) && account !== 'human' && account !== 'ai_agent')
    yield 'Unknown account type: only human and ai_agent are allowed';
  if (steps > MAX_DEPTH) yield `Delegation depth ${steps} is over the limit of ${MAX_DEPTH}`;
  else if (isStated(depth) && !(Number.isInteger(numberOf(depth)) && steps >= 0))
    yield 'Its delegation depth is not a whole number from 0 up';
  if (depth === 0 && textOf(delegator)) yield 'It names a delegator, but its delegation depth is 0';

  const isAgent = account === 'ai_agent' || entity === 'ai_agent';
  const isDelegated = steps > 0 || textOf(delegator) !== undefined || isObject(act);
  if (claims.sv != null && (isAgent || isDelegated))
    yield `${isAgent ? 'An AI agent’s' : 'A delegated'} token must not have a session version (sv)`;
  if (claims.sid != null && isAgent) yield 'An AI agent’s token must not have a session id (sid)';
  if (claims.cid != null && isAgent) yield 'An AI agent’s token must not have a passkey id (cid)';
}

function* grantFaults(claims: JsonObject): Generator<string> {
  const { caps, scopes, aud, azp, client_id: client } = claims;
  const { length } = scopesOf(claims);
  if (length > MAX_SCOPES) yield `${count(length)} scopes are over the limit of ${MAX_SCOPES}`;
  if (isStated(scopes) && typeof scopes !== 'string' && !isTextList(scopes))
    yield 'Its scopes are not a list of names';
  if (isStated(caps) && !isTextList(caps)) yield 'Its caps are not a list of capabilities';
  const isIdToken = [client, claims.cat, scopes, claims.scope].every((claim) => claim == null);
  if (isIdToken && Array.isArray(aud) && new Set(aud).size > 1 && azp == null)
    yield 'An ID token with several audiences must name its authorised party (azp)';
  if (isStated(azp) && isStated(client) && azp !== client)
    yield 'Its authorised party (azp) is not its client';
}

function* timeFaults(claims: JsonObject, usedAt = Number.NaN): Generator<string> {
  const expires = claimedTime(claims.exp) ?? Number.NaN;
  const begins = claimedTime(claims.nbf) ?? claimedTime(claims.iat) ?? Number.NaN;
  // A token with neither `cat` nor `client_id` is taken for an ID token, whose lifetime is not checked.
  const kind = textOf(claims.cat) ?? (claims.client_id === undefined ? '' : 'access');
  const longest = LONGEST_LIVES_MS.get(kind) ?? Infinity;
  const lifetime = expires - (claimedTime(claims.iat) ?? begins);
  if (lifetime > longest)
    yield `Its lifetime of ${duration(lifetime)} is over the limit of ${duration(longest)} for ${kind} tokens`;
  if (usedAt >= expires) yield `Used outside its lifetime: ${duration(usedAt - expires)} after it expired`;
  if (usedAt < begins) yield `Used outside its lifetime: ${duration(begins - usedAt)} before it became valid`;
}

function holdsCredential(value: unknown, key = '', depth = 0): boolean {
  if (typeof value === 'string') return isCredential(key, value);
  if (depth > DEEPEST_SEARCH) return false;
  if (Array.isArray(value)) return value.some((item) => holdsCredential(item, key, depth + 1));
  return (
    isObject(value) && Object.entries(value).some(([name, part]) => holdsCredential(part, name, depth + 1))
  );
}

/** The rules that an event's `authclaims` break, as sentences that quote no name, id or credential. */
export function violationsOf(event: CellosEvent, context = authContextOf(event)): string[] {
  if (!context) return [];
  const { claims = {} } = context;
  const found = [...subjectFaults(claims), ...grantFaults(claims), ...timeFaults(claims, event.time)];
  if (holdsCredential(context.claims ?? event.attributes.authclaims))
    found.unshift('Its claims hold what looks like a credential, which every reader of the stream can see');
  return found;
}
