import { count } from '../../lib/words.ts';
import type { Member } from '../formation.ts';
import type { Finding, Path } from './problem.ts';
import { bytesOf, codePointOf } from './scalar.ts';
import { badRequest, quoted, type Shape } from './shapes.ts';

export interface Draft {
  shape: Shape;
  name: string;
  coordinator: string;
  members: Member[];
}

/** The path of one of a formation's own fields, which the kubectl shape has under `spec`. */
export const pathIn = ({ shape }: Draft, ...path: Path): Path =>
  shape === 'flat' ? path : ['spec', ...path];

const MAX_NAME_BYTES = 253;

function* nameFindings({ name, shape }: Draft): Generator<Finding> {
  const refuse = (message: string, cure: string): Finding =>
    badRequest(shape === 'flat' ? ['name'] : ['metadata', 'name'], message, cure);
  const stranger = /[^\w.-]/u.exec(name)?.[0];
  if (name === '') yield refuse('The name is empty.', 'Give the formation a name.');
  else if (bytesOf(name) > MAX_NAME_BYTES) {
    yield refuse(`The name is ${count(bytesOf(name))} bytes long.`, `Shorten it to ${MAX_NAME_BYTES}.`);
  } else if (stranger)
    yield refuse(
      `The name holds ${quoted(stranger)} (${codePointOf(stranger)}).`,
      'Use only A–Z, a–z, 0–9, . - and _.',
    );
  else if (/^[.-]|[.-]$/.test(name)) {
    yield refuse('The name begins or ends with . or -.', 'Begin and end it with a letter, a digit or _.');
  }
}

/** Each cycle of `authorizedBy`, once, as indexes of members. */
function* ringsOf(members: readonly Member[]): Generator<number[]> {
  const indexes = new Map<string | undefined, number>(members.map(({ id }, index) => [id, index]));
  const visited = new Set<number>();
  for (const start of members.keys()) {
    const walk: number[] = [];
    let index: number | undefined = start;
    for (; index !== undefined && !visited.has(index); index = indexes.get(members[index]?.authorizedBy)) {
      visited.add(index);
      walk.push(index);
    }
    if (index !== undefined && walk.includes(index)) yield walk.slice(walk.indexOf(index));
  }
}

/** Every broken rule, in the order in which the server checks. The server reports only the first. */
export function* admissionFindings(draft: Draft): Generator<Finding> {
  const { coordinator, members } = draft;
  const at = (member: number, ...rest: Path): Pick<Finding, 'members' | 'path'> => ({
    members: [member],
    path: pathIn(draft, 'members', member, ...rest),
  });
  yield* nameFindings(draft);

  const ids = new Set(members.map(({ id }) => id));
  if (!ids.has(coordinator)) {
    yield {
      kind: 'no-coordinator',
      path: pathIn(draft, 'coordinator'),
      message: `The coordinator ${quoted(coordinator)} is not a member.`,
      cure: 'Add it to the members, or name one of them as coordinator.',
    };
  }

  const seen = new Set<string>();
  for (const [index, { id }] of members.entries()) {
    const message = `Two members are called ${quoted(id)}.`;
    if (seen.has(id))
      yield { kind: 'duplicate-member-id', ...at(index), message, cure: 'Rename or remove one.' };
    seen.add(id);
  }

  for (const [index, { id, authorizedBy }] of members.entries()) {
    const common = { kind: 'authority-not-narrowing', ...at(index, 'authorizedBy') } as const;
    if (id === coordinator) {
      const message = `The coordinator ${quoted(id)} has an authoriser.`;
      if (authorizedBy !== undefined) yield { ...common, message, cure: 'Remove its authorizedBy.' };
    } else if (authorizedBy === undefined) {
      const cure = `Only the coordinator goes without. Add authorizedBy, such as ${quoted(coordinator)}.`;
      yield { ...common, message: `${quoted(id)} has no authoriser.`, cure };
    } else if (!ids.has(authorizedBy)) {
      const message = `${quoted(id)} is authorised by ${quoted(authorizedBy)}, which is not a member.`;
      yield { ...common, message, cure: 'Name a member in its authorizedBy.' };
    }
  }

  for (const ring of ringsOf(members)) {
    const names = ring.map((index) => quoted(members[index]?.id ?? '')).join(', ');
    yield {
      kind: 'cycle',
      ...at(ring[0] ?? 0, 'authorizedBy'),
      members: ring,
      message: ring.length === 1 ? `${names} authorises itself.` : `${names} authorise each other in a ring.`,
      cure: `Change one authorizedBy, so that the chain ends at ${quoted(coordinator)}.`,
    };
  }
}
