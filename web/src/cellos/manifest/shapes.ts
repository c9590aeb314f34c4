import { clip, listOf } from '../../lib/words.ts';
import { isObject, type JsonObject, objectOf } from '../json.ts';
import type { Finding, Path } from './problem.ts';

export type Shape = 'flat' | 'kubectl';

export const API_VERSION = 'cellos.dev/v1';
export const FLAT_KEYS = ['name', 'coordinator', 'members'];
export const KUBECTL_KEYS = ['apiVersion', 'kind', 'metadata', 'spec'];
const KEPT_METADATA = ['labels', 'annotations'];

export function shapeOf(document: JsonObject): Shape {
  return KUBECTL_KEYS.some((key) => Object.hasOwn(document, key)) ? 'kubectl' : 'flat';
}

export const quoted = (text: string): string => `“${clip(text, 80)}”`;

export function badRequest(path: Path, message: string, cure: string): Finding {
  return { kind: 'bad-request', path, message, cure };
}

const KINDS = {
  text: (value: unknown): boolean => typeof value === 'string',
  'a list': Array.isArray,
  'a mapping': isObject,
};

export const fieldAt = (path: Path): string => path.join('.').replace(/\.(\d+)/g, '[$1]');

export function* expect(value: unknown, kind: keyof typeof KINDS, ...path: Path): Generator<Finding> {
  if (KINDS[kind](value)) return;
  const field = fieldAt(path);
  if (value === undefined || value === null)
    yield badRequest(path, `${field} is missing.`, `Give it as ${kind}.`);
  else if (kind === 'text' && typeof value !== 'object') {
    const type = typeof value === 'boolean' ? 'boolean' : 'number';
    yield badRequest(path, `${field} reads as a ${type}, not as text.`, 'Put it in quotes.');
  } else yield badRequest(path, `${field} is not ${kind}.`, `Give it as ${kind}.`);
}

function* kubectlFindings(document: JsonObject): Generator<Finding> {
  const strangers = Object.keys(document).filter((key) => !KUBECTL_KEYS.includes(key));
  const mixed = strangers.filter((key) => FLAT_KEYS.includes(key));
  if (mixed.length > 0) {
    const others = KUBECTL_KEYS.filter((key) => Object.hasOwn(document, key));
    const message = `It mixes the flat shape (${mixed.join(', ')}) with the kubectl shape (${others.join(', ')}).`;
    yield badRequest(mixed.slice(0, 1), message, 'Keep to one shape.');
    return;
  }
  if (strangers.length > 0) {
    const cure = `The top level takes only ${KUBECTL_KEYS.join(', ')}.`;
    yield badRequest(strangers.slice(0, 1), `Unknown field ${listOf(strangers.map(quoted))}.`, cure);
  }
  for (const [key, wanted] of Object.entries({ apiVersion: API_VERSION, kind: 'Formation' })) {
    if (document[key] !== wanted)
      yield badRequest([key], `${key} is not ${wanted}.`, `Write ${key}: ${wanted}`);
  }
  const { metadata, spec } = document;
  yield* expect(spec, 'a mapping', 'spec');
  if (isObject(spec)) {
    yield* expect(spec.coordinator, 'text', 'spec', 'coordinator');
    yield* expect(spec.members, 'a list', 'spec', 'members');
    yield* memberFindings(spec.members, 'name', ['spec', 'members']);
  }
  for (const key of KEPT_METADATA) {
    const value = objectOf(metadata)[key];
    if (value !== undefined) yield* expect(value, 'a mapping', 'metadata', key);
  }
}

/** Turns the pair `[id, authorizedBy]`, which the server's parser also takes for a flat member, into an object. */
function unpaired(member: unknown): unknown {
  return Array.isArray(member) && member.length === 2 ? { id: member[0], authorizedBy: member[1] } : member;
}

function* memberFindings(members: unknown, idKey: 'id' | 'name', path: Path): Generator<Finding> {
  for (const [index, item] of Array.isArray(members) ? members.entries() : []) {
    const member = idKey === 'id' ? unpaired(item) : item;
    yield* expect(member, 'a mapping', ...path, index);
    if (!isObject(member)) continue;
    yield* expect(member[idKey], 'text', ...path, index, idKey);
    if (idKey === 'name' && Object.hasOwn(member, 'id')) {
      yield badRequest(
        [...path, index, 'id'],
        'A member has an id.',
        'In the kubectl shape, give only its name.',
      );
    }
    yield* expect(member.authorizedBy ?? '', 'text', ...path, index, 'authorizedBy');
  }
}

/** Why the server could not deserialise a document. cellctl has already checked that it has a name. */
export function* shapeFindings(document: JsonObject): Generator<Finding> {
  if (shapeOf(document) === 'kubectl') return yield* kubectlFindings(document);
  yield* expect(document.coordinator, 'text', 'coordinator');
  yield* expect(document.members, 'a list', 'members');
  yield* memberFindings(document.members, 'id', ['members']);
}

export function membersOf({ members }: JsonObject): JsonObject[] {
  return Array.isArray(members) ? members.map(unpaired).map(objectOf) : [];
}

export function storedForm(document: JsonObject): JsonObject {
  if (!isObject(document.spec)) return document;
  const metadata = objectOf(document.metadata);
  const kept = Object.entries(metadata).filter(([key]) => KEPT_METADATA.includes(key));
  return {
    name: metadata.name,
    coordinator: document.spec.coordinator,
    members: membersOf(document.spec).map(({ name, ...rest }) => ({ id: name, ...rest })),
    ...(kept.length > 0 && { metadata: Object.fromEntries(kept) }),
  };
}
