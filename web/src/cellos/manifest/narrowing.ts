/** From 0.6, the server requires a member's `authority` to be a subset of its authoriser's. */

import { clip, listOf } from '../../lib/words.ts';
import { isObject, type JsonObject, objectOf } from '../json.ts';
import { type Draft, pathIn } from './admission.ts';
import type { Finding, Path } from './problem.ts';
import { badRequest, expect, fieldAt, quoted } from './shapes.ts';

/** Whether the server checks members' `authority`, as 0.6 and later do. Undefined if the version is not known. */
export function checksAuthority(serverVersion: string | undefined): boolean | undefined {
  const [, major, minor] = /^v?(\d+)\.(\d+)/.exec(serverVersion ?? '') ?? [];
  return major === undefined ? undefined : Number(major) > 0 || Number(minor) >= 6;
}

const pathOf = (draft: Draft, member: number): Path => pathIn(draft, 'members', member, 'authority');
const itemsOf = (list: unknown): unknown[] => (Array.isArray(list) ? list : []);

function* ruleFindings(rule: unknown, path: Path): Generator<Finding> {
  yield* expect(rule, 'a mapping', ...path);
  if (!isObject(rule)) return;
  yield* expect(rule.host, 'text', ...path, 'host');
  if (typeof rule.port !== 'bigint' || rule.port < 0 || rule.port > 65_535) {
    const at = [...path, 'port'];
    yield badRequest(at, `${fieldAt(at)} is not a port.`, 'Give a whole number up to 65535, without quotes.');
  }
  for (const key of ['protocol', 'dnsEgressJustification'])
    yield* expect(rule[key] ?? '', 'text', ...path, key);
}

/** Why the server could not read the members' `authority`. */
export function* authorityShapeFindings(draft: Draft, members: readonly JsonObject[]): Generator<Finding> {
  for (const [member, { authority }] of members.entries()) {
    const path = pathOf(draft, member);
    yield* expect(authority ?? {}, 'a mapping', ...path);
    const { egressRules = [], secretRefs = [] } = objectOf(authority);
    yield* expect(egressRules, 'a list', ...path, 'egressRules');
    for (const [at, rule] of itemsOf(egressRules).entries())
      yield* ruleFindings(rule, [...path, 'egressRules', at]);
    yield* expect(secretRefs, 'a list', ...path, 'secretRefs');
    for (const [at, name] of itemsOf(secretRefs).entries())
      yield* expect(name, 'text', ...path, 'secretRefs', at);
  }
}

/** A member's egress rules and secrets in words, by comparable keys. An absent protocol does not equal `tcp`. */
function grantsOf(member: JsonObject): Map<string, string> {
  const { egressRules, secretRefs } = objectOf(member.authority);
  const grants = new Map<string, string>();
  for (const { host, port, protocol } of itemsOf(egressRules).map(objectOf)) {
    const folded = String(host).replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const target = clip(`${host}:${port}${protocol == null ? '' : `/${protocol}`}`, 80);
    grants.set(JSON.stringify([folded, String(port), protocol ?? null]), `egress to ${target}`);
  }
  for (const name of itemsOf(secretRefs))
    grants.set(JSON.stringify(name), `the secret ${quoted(String(name))}`);
  return grants;
}

/** Members that ask for more than their authoriser holds. A member with no `authority` holds nothing. */
export function* wideningFindings(draft: Draft, members: readonly JsonObject[]): Generator<Finding> {
  const grants = members.map(grantsOf);
  const byId = new Map(draft.members.map(({ id }, member) => [id, grants[member]]));
  for (const [member, { id, authorizedBy }] of draft.members.entries()) {
    const granted = authorizedBy === undefined ? undefined : byId.get(authorizedBy);
    const wider = [...(grants[member] ?? [])].filter(([key]) => granted && !granted.has(key));
    if (authorizedBy === undefined || wider.length === 0) continue;
    yield {
      kind: 'authority-not-narrowing',
      members: [member],
      path: pathOf(draft, member),
      message: `${quoted(id)} asks for ${listOf(wider.map(([, words]) => words))}, which its authoriser ${quoted(authorizedBy)} does not hold.`,
      cure: `Remove that, or add the same to the authority of ${quoted(authorizedBy)}.`,
    };
  }
}
