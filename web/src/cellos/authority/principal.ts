import { isObject, objectOf } from '../json.ts';
import { maskedClip } from '../masking.ts';

export const PRINCIPAL_SCHEME = 'principal://';
const WILDCARD = 'tool:*';
const CAPABILITIES = new Set(['tool:apply', 'tool:get', 'tool:logs', 'tool:events', WILDCARD]);
const MAX_DELEGATES = 64;

/** The kinds of trust root, each with the key that names it in the structured form. */
const TRUST_KEYS = { oidc: 'issuer', ado: 'realm', github: 'org' } as const;
type TrustKind = keyof typeof TRUST_KEYS;

export type Root =
  | { kind: 'operator' | 'platform'; id: string }
  | { kind: 'federated'; id: string; trustKind: TrustKind; trustId: string };

interface Delegate {
  id: string;
  scope: string[];
  /** The URI has fewer scope clauses than delegates, so giving the clauses to the first delegates is an assumption. */
  isScopeAssumed?: true;
}

/** A chain of authority: the root, then each delegate down to the one that acted. */
export interface Principal {
  root: Root;
  delegates: Delegate[];
}

export class PrincipalError extends Error {}

function fail(reason: string): never {
  throw new PrincipalError(reason);
}

function quoted(value: unknown): string {
  return typeof value === 'string' ? `"${maskedClip(value, 60)}"` : 'nothing readable';
}

function trustKindOf(value: unknown): TrustKind {
  if (value === 'oidc' || value === 'ado' || value === 'github') return value;
  return fail(`the trust root should be oidc, ado or github, and is ${quoted(value)}`);
}

function decoded(segment: string | undefined, what: string): string {
  if (segment === undefined) return fail(`the ${what} is missing`);
  try {
    return decodeURIComponent(segment);
  } catch {
    return fail(`the ${what} ${quoted(segment)} has broken percent-encoding`);
  }
}

function takeRoot(segments: string[]): Root {
  const kind = segments.shift();
  if (kind === 'operator' || kind === 'platform')
    return { kind, id: decoded(segments.shift(), `${kind} id`) };
  if (kind !== 'federated') {
    return fail(`it should begin with operator, platform or federated, and begins with ${quoted(kind)}`);
  }
  const [trustKind, trustId, marker, id] = segments.splice(0, 4);
  if (marker !== 'identity') fail('a federated principal reads federated/<kind>/<root>/identity/<id>');
  return {
    kind,
    id: decoded(id, 'identity'),
    trustKind: trustKindOf(trustKind),
    trustId: decoded(trustId, 'trust root'),
  };
}

function scopesOf(query: string): string[][] {
  return (query === '' ? [] : query.split('&')).map((clause) => {
    if (!clause.startsWith('scope=')) fail(`its query may only hold scope=…, and holds ${quoted(clause)}`);
    // CellOS does not percent-decode a capability.
    return [...new Set(clause.slice('scope='.length).split(',').filter(Boolean))];
  });
}

export function parsePrincipalUri(uri: string): Principal {
  if (!uri.startsWith(PRINCIPAL_SCHEME)) fail(`it does not begin with ${PRINCIPAL_SCHEME}`);
  const [path = '', ...query] = uri.slice(PRINCIPAL_SCHEME.length).split('?');
  const segments = path.split('/');
  const root = takeRoot(segments);
  if (segments.length > 2 * MAX_DELEGATES) fail(`it has more than ${MAX_DELEGATES} delegates`);
  const ids: string[] = [];
  while (segments.length > 0) {
    const [marker, id] = segments.splice(0, 2);
    if (marker !== 'delegate') fail(`"delegate" was expected in place of ${quoted(marker)}`);
    ids.push(decoded(id, 'delegate id'));
  }
  const scopes = scopesOf(query.join('?'));
  // CellOS ignores a scope clause that has no delegate, but still refuses an unknown capability in it.
  const stray = scopes
    .slice(ids.length)
    .flat()
    .find((capability) => !CAPABILITIES.has(capability));
  if (stray !== undefined) fail(`CellOS knows no capability ${quoted(stray)}`);
  // CellOS writes no clause for an empty scope. Scopes may only narrow, so the last ones are assumed to be empty.
  const isAssumed = scopes.length > 0 && scopes.length < ids.length;
  const delegates = ids.map(
    (id, at): Delegate => ({ id, scope: scopes[at] ?? [], ...(isAssumed && { isScopeAssumed: true }) }),
  );
  return { root, delegates };
}

function stringAt(value: unknown, key: string): string {
  const found = objectOf(value)[key];
  return typeof found === 'string' ? found : fail(`its "${key}" is missing or is not text`);
}

export function parsePrincipalObject(value: unknown): Principal {
  const delegates: Delegate[] = [];
  let link = value;
  for (; isObject(link) && link.kind === 'delegate'; link = link.authorizing) {
    if (delegates.length === MAX_DELEGATES) fail(`it has more than ${MAX_DELEGATES} delegates`);
    const { scope } = link;
    if (!Array.isArray(scope) || scope.some((capability) => typeof capability !== 'string')) {
      fail('its "scope" is missing or is not a list of capabilities');
    }
    delegates.unshift({ id: stringAt(link, 'delegate'), scope: [...new Set<string>(scope)] });
  }
  const { kind, trust_root: trustRoot } = objectOf(link);
  if (kind === 'operator' || kind === 'platform')
    return { root: { kind, id: stringAt(link, 'id') }, delegates };
  if (kind !== 'federated') {
    fail(`its kind should be operator, platform, delegate or federated, and is ${quoted(kind)}`);
  }
  const spelled = objectOf(trustRoot).kind;
  // Serde spells the GitHub variant git_hub, where the URI has github.
  const trustKind = trustKindOf(spelled === 'git_hub' ? 'github' : spelled);
  const trustId = stringAt(trustRoot, TRUST_KEYS[trustKind]);
  return { root: { kind, id: stringAt(link, 'identity'), trustKind, trustId }, delegates };
}

function encoded(id: string): string {
  const percent = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(id.toWellFormed()).replace(/[!'()*]/g, percent);
}

/** The URI without its scopes, which identifies a link of a chain. */
export function principalPath({ root, delegates }: Principal): string {
  const start =
    root.kind === 'federated' ? `federated/${root.trustKind}/${encoded(root.trustId)}/identity` : root.kind;
  return [`${start}/${encoded(root.id)}`, ...delegates.map(({ id }) => encoded(id))].join('/delegate/');
}

/** Unlike CellOS, this writes a scope clause for every delegate or for none, so that each parses back to its owner. */
export function principalUri(principal: Principal): string {
  const scopes = principal.delegates.map(({ scope }) => scope);
  const clauses = scopes.some((scope) => scope.length > 0) ? scopes.map((scope) => `scope=${scope}`) : [];
  return PRINCIPAL_SCHEME + principalPath(principal) + (clauses.length > 0 ? `?${clauses.join('&')}` : '');
}

export function unknownCapabilities({ delegates }: Principal): string[] {
  return delegates.flatMap(({ scope }) => scope.filter((capability) => !CAPABILITIES.has(capability)));
}

export interface Widening {
  delegate: string;
  authoriser: string;
  capabilities: string[];
}

/** Delegates that hold what their authoriser does not. A root counts as holding everything. */
export function wideningsOf({ delegates }: Principal): Widening[] {
  return delegates.flatMap(({ id, scope }, at) => {
    const authoriser = delegates[at - 1];
    if (!authoriser) return [];
    const granted = new Set(authoriser.scope);
    const capabilities = scope.filter(
      (wanted) => !granted.has(wanted) && !(granted.has(WILDCARD) && wanted.startsWith('tool:')),
    );
    return capabilities.length > 0 ? [{ delegate: id, authoriser: authoriser.id, capabilities }] : [];
  });
}
