import { boundedMemo } from '../../lib/memo.ts';
import { clipMiddle, listOf } from '../../lib/words.ts';
import type { CellosEvent } from '../event.ts';
import { formationIdOf } from '../formation.ts';
import { isObject, type JsonObject, objectOf, textOf } from '../json.ts';
import { maskedClip } from '../masking.ts';
import { type AuthContext, actorsOf } from './claims.ts';
import {
  PRINCIPAL_SCHEME,
  type Principal,
  PrincipalError,
  parsePrincipalObject,
  parsePrincipalUri,
  principalUri,
  type Root,
  unknownCapabilities,
  type Widening,
  wideningsOf,
} from './principal.ts';

/** Who an event says acted. */
export interface Actor {
  /** Where the name comes from: a principal, the auth context, or only the event's `source`. */
  basis: 'principal' | 'claims' | 'source';
  /** The name to show, masked and clipped, such as "agent-7 for alice". */
  label: string;
  /** The names in the chain, root first. */
  links: string[];
  /** A human operator is at the root. */
  isHuman: boolean;
  principal?: Principal;
  /** The principal's URI as sent, or as built from the structured form. */
  written?: string;
  malformed?: string;
  widenings: Widening[];
  /** For an event with no principal: whether each link after the source is a tenant, a role or a parent run. */
  ranFor?: RanFor[];
}

export type RanFor = 'tenant' | 'role' | 'parent';

const LONGEST_LABEL = 200;

const labelOf = (links: readonly string[]): string =>
  links
    .map((link) => maskedClip(link, 2000) || '""')
    .reverse()
    .join(' for ');

function chain(basis: Actor['basis'], links: string[]): Actor {
  return { basis, label: clipMiddle(labelOf(links), LONGEST_LABEL), links, isHuman: false, widenings: [] };
}

export const wholeLabelOf = ({ label, links }: Actor): string =>
  label.length < LONGEST_LABEL ? label : labelOf(links);

const UNNAMED = chain('source', ['unnamed']);
// The server puts the formation's id in `source`, and does not record who called it.
const SERVER_API = chain('source', ['API caller']);

export type RootKind = Root['kind'] | 'token';

/** The root's kind, or `token` for `bearer-token-operator`, the 0.6 server's default name for any person or script. */
export function kindOfRoot({ kind, id }: Root): RootKind {
  return kind === 'operator' && id === 'bearer-token-operator' ? 'token' : kind;
}

export function rootWords(root: Root): string {
  const kind = kindOfRoot(root);
  if (kind === 'token') return 'This one name stands for every caller with the API token';
  return `${kind === 'operator' ? 'A' : 'No'} human operator is at the root`;
}

/** Whether the actor may just be the server's `CELLOS_SERVER_OPERATOR_ID`, and not whoever made the call. */
export function isNamedByServer({ kind, source }: CellosEvent, { isHuman, links, written }: Actor): boolean {
  return kind.startsWith('formation.') && isHuman && links.length === 1 && written === source;
}

function fromPrincipal(principal: Principal, written: string): Actor {
  const unknown = unknownCapabilities(principal);
  return {
    ...chain('principal', [principal.root.id, ...principal.delegates.map(({ id }) => id)]),
    isHuman: kindOfRoot(principal.root) === 'operator',
    principal,
    written,
    malformed:
      unknown.length > 0 ? `CellOS knows no capability ${maskedClip(listOf(unknown), 100)}` : undefined,
    widenings: wideningsOf(principal),
  };
}

// Events share their actors, which saves parsing and memory. The cache is bounded, as names come from outside.
const MAX_KNOWN = 10_000;
const shared = boundedMemo<Actor>(MAX_KNOWN);

function orMalformed(written: string, read: () => Actor): Actor {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof PrincipalError)) throw error;
    const malformed = error.message;
    return shared(`malformed ${malformed}\0${written}`, () => ({
      ...chain('principal', [written]),
      written,
      malformed,
    }));
  }
}

function fromUri(uri: string): Actor {
  return shared(uri, () => orMalformed(uri, () => fromPrincipal(parsePrincipalUri(uri), uri)));
}

/** The actor of an event with no principal, as in CellOS 0.5. Only `started` events name a role or a parent run. */
function fromSource(source: string, { correlation, roleRoot, parentRunId }: JsonObject): Actor {
  const [tenant, role, parent] = [
    textOf(objectOf(correlation).tenantId),
    textOf(roleRoot),
    textOf(parentRunId),
  ];
  if ((tenant ?? role ?? parent) === undefined)
    return shared(`source ${source}`, () => chain('source', [source]));
  return shared(`for ${JSON.stringify([source, tenant, role, parent])}`, () => {
    const named = Object.entries({ tenant, role, parent }).filter(([, name]) => name !== undefined);
    const words = [tenant, role && `as ${role}`, parent && `under ${parent}`].filter(Boolean).join(' ');
    return {
      ...chain('source', [source, ...named.map(([, name]) => name as string)]),
      label: maskedClip(words, 200),
      ranFor: named.map(([kind]) => kind as RanFor),
    };
  });
}

/** The chain of names in an auth context, root first. A caller with no id is named by its type, such as `system`. */
function claimedLinksOf({ type, id, claims = {} }: AuthContext): string[] {
  const [subject, actors] = [textOf(claims.sub), actorsOf(claims)];
  const links =
    actors.length > 0
      ? [subject ?? id ?? 'unnamed', ...actors]
      : [textOf(claims.delegator), id ?? subject ?? type];
  return links.at(-1) === undefined ? [] : links.filter((link) => link !== undefined);
}

export function actorOf(event: CellosEvent, context: AuthContext | undefined): Actor {
  const { source } = event;
  const stated = event.data.principal;
  // Redaction leaves an empty object, which says nothing.
  if (isObject(stated) && Object.keys(stated).length > 0) {
    return orMalformed('data.principal', () => {
      const principal = parsePrincipalObject(stated);
      const uri = principalUri(principal);
      // An unknown capability may contain a comma, which would make the URI equal to another principal's.
      const key = unknownCapabilities(principal).length > 0 ? `object ${JSON.stringify(principal)}` : uri;
      return shared(key, () => fromPrincipal(principal, uri));
    });
  }
  if (typeof stated === 'string' && stated.startsWith(PRINCIPAL_SCHEME)) return fromUri(stated);
  if (source?.startsWith(PRINCIPAL_SCHEME)) return fromUri(source);
  const links = context ? claimedLinksOf(context) : [];
  if (links.length > 0) return shared(`claims ${JSON.stringify(links)}`, () => chain('claims', links));
  if (source === undefined) return UNNAMED;
  return source === formationIdOf(event) ? SERVER_API : fromSource(source, event.data);
}
