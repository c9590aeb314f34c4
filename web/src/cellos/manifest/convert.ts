import { isScalar, type Pair, type ScalarTag, stringify } from 'yaml';
import { type JsonObject, objectOf } from '../json.ts';
import { API_VERSION, FLAT_KEYS, KUBECTL_KEYS, membersOf, shapeOf, storedForm } from './shapes.ts';

export interface Converted {
  text: string;
  dropped: string[];
}

const LEADING_KEYS = ['id', ...FLAT_KEYS, 'authorizedBy', ...KUBECTL_KEYS];

// Strings that cellctl, unlike `yaml`, would read as numbers. Declaring the pattern makes `yaml` quote them.
const SIGNED_OR_BINARY: ScalarTag = {
  tag: 'tag:yaml.org,2002:int',
  default: true,
  test: /^[+-]?0[box][\da-fA-F]+$/,
  resolve: (text) => text,
};

function byKey(a: Pair, b: Pair): number {
  const keyOf = ({ key }: Pair): string => String(isScalar(key) ? key.value : key);
  const rankOf = (pair: Pair): number => LEADING_KEYS.indexOf(keyOf(pair)) + 1 || LEADING_KEYS.length + 1;
  return rankOf(a) - rankOf(b) || (keyOf(a) < keyOf(b) ? -1 : 1);
}

/** YAML with its keys in one order, so that equal documents give equal text. */
export function yamlOf(document: JsonObject): string {
  const options = { aliasDuplicateObjects: false, lineWidth: 0, customTags: [SIGNED_OR_BINARY] };
  return stringify(document, { ...options, sortMapEntries: byKey });
}

function keysBeyond(object: unknown, known: readonly string[], prefix = ''): string[] {
  return Object.keys(objectOf(object)).flatMap((key) => (known.includes(key) ? [] : [prefix + key]));
}

/** Converts a formation from the flat shape to the kubectl shape, or back. */
export function convert(document: JsonObject): Converted {
  const stored = storedForm(document);
  const { name, coordinator } = stored;
  const members = membersOf(stored);
  if (shapeOf(document) === 'kubectl') {
    // The server refuses a flat document that has `metadata`.
    const dropped = [
      ...keysBeyond(document.metadata, ['name'], 'metadata.'),
      ...keysBeyond(document.spec, ['coordinator', 'members'], 'spec.'),
    ];
    return { text: yamlOf({ name, coordinator, members }), dropped };
  }
  const spec = { coordinator, members: members.map(({ id, ...rest }) => ({ ...rest, name: id })) };
  return {
    text: yamlOf({ apiVersion: API_VERSION, kind: 'Formation', metadata: { name }, spec }),
    dropped: [
      ...keysBeyond(document, FLAT_KEYS),
      ...(members.some((member) => Object.hasOwn(member, 'name')) ? ['members[].name'] : []),
    ],
  };
}
