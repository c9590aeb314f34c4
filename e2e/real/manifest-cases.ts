import fc from 'fast-check';
import { stringify } from 'yaml';

type Fields = Record<string, unknown>;
interface Plan {
  name: unknown;
  coordinator: unknown;
  members: Fields[];
}

// Written bare, so that each parser has to decide what they are.
const BARE =
  `yes no ~ null NULL True tRue 7 007 0x1F -0x1f 0X1F 0o17 0b11 +0b1 1_000 1e3 1e999 .5 5. .inf .NaN inf
  12:30 2026-12-01 99999999999999999999 '7' "7" !!str\u00a07 !!int\u00a0"7" !!int\u00a0x !local\u00a0x [] {} *nowhere &a.b\u00a0x`
    .split(/[ \n]+/)
    .map((word) => word.replace('\u00a0', ' '));
const NAMES = ['', '.', '..', '-a', 'a.', 'a b', 'é', 'a/b', 'x'.repeat(254), 7, null];
const pick = <Item>(items: readonly Item[], n: number) => items[n % items.length] as Item;

const FLAWS: ((plan: Plan, n: number) => unknown)[] = [
  (plan) => Object.assign(plan, { coordinator: 'stranger' }),
  (plan, n) => Object.assign(plan, { coordinator: pick([undefined, 'BARE', []], n) }),
  (plan, n) => Object.assign(plan, { name: pick(NAMES, n) }),
  ({ members }, n) => members.push({ ...pick(members, n) }),
  ({ members }, n) => Object.assign(pick(members, n), { authorizedBy: pick([undefined, null, 'nobody'], n) }),
  ({ members }, n) => Object.assign(pick(members, n), { authorizedBy: members.at(-1)?.id }),
  ({ members }) => members.push({ id: 'p', authorizedBy: 'q' }, { id: 'q', authorizedBy: 'p' }),
  ({ members }) => members.push({ id: 'BARE', authorizedBy: 'm0' }),
  ({ members }, n) =>
    Object.assign(pick(members, n), { [pick(['authorizedBy', 'note', 'name'], n)]: 'BARE' }),
  ({ members }, n) => Object.assign(pick(members, n), { note: 'x'.repeat(pick([60_000, 66_000], n)) }),
];

const EXTRAS: Fields[] = [
  { kind: 'Cell' },
  { kind: 7 },
  { apiVersion: 'cellos.dev/v2' },
  { status: {} },
  { members: [] },
  { spec: null },
  { metadata: { name: 'labelled', labels: [] } },
  { members: [['m0', null]] },
];

const EDITS: ((text: string) => string)[] = [
  (text) => text.replaceAll('\n', '\r\n'),
  (text) => `\ufeff${text}`,
  (text) => `\ufeff# saved on Windows\n${text}`,
  (text) => `---\n${text}\n...\n`,
  (text) => `${text}\n---\n${text}`,
  (text) => text.replace(/\n +/, '\n\t'),
  (text) => text.replace(/^( *)(coordinator: .*)$/m, '$1coordinator: overridden\n$1$2'),
  (text) => text.replace(/^( *)(coordinator: .*)$/m, '$1$2\n$1coordinator: overriding'),
  (text) => text.replace(/(authorizedBy: m\d)$/m, '<<: {$1}'),
  (text) => text.replace(/coordinator: m0$/m, 'coordinator: &boss m0').replace(/By: m0$/gm, 'By: *boss'),
  (text) => text.replace(/By: (m\d)$/m, 'By: $1\n\t'),
  (text) => text.replace(/^( *)(coordinator: .*)$/m, '$1$2\n$1notes: [\na,\nb]'),
  (text) => `${text}\n#${'x'.repeat(256 * 1024)}`,
  (text) => text.slice(0, -9),
];

const sometimes = (oneIn: number) => fc.option(fc.nat(999), { freq: oneIn }).map((n) => n === null);
const choices = fc.record({
  parents: fc.array(fc.nat(99), { maxLength: 7 }),
  flaws: fc.array(fc.tuple(fc.constantFrom(...FLAWS), fc.nat(999)), { maxLength: 2 }),
  bare: fc.constantFrom(...BARE),
  isFlat: fc.boolean(),
  extra: fc.tuple(sometimes(6), fc.constantFrom(...EXTRAS)),
  edit: fc.tuple(sometimes(3), fc.constantFrom(...EDITS)),
  isJson: sometimes(5),
});

/** Manifests as text, valid and broken. Those that can be admitted have names of their own. */
export function manifestCases(seed: number, numRuns: number): string[] {
  return fc.sample(choices, { seed, numRuns, unbiased: true }).map((choice, index) => {
    const workers = choice.parents.map((n, at) => ({ id: `m${at + 1}`, authorizedBy: `m${n % (at + 1)}` }));
    const plan: Plan = { name: `case-${index}`, coordinator: 'm0', members: [{ id: 'm0' }, ...workers] };
    for (const [flaw, n] of choice.flaws) flaw(plan, n);
    const members = plan.members.map(({ id, ...rest }) => ({ name: id, ...rest }));
    const spec = { coordinator: plan.coordinator, members };
    const kubectl = { apiVersion: 'cellos.dev/v1', kind: 'Formation', metadata: { name: plan.name }, spec };
    const document = { ...(choice.isFlat ? plan : kubectl), ...(choice.extra[0] && choice.extra[1]) };
    const written = choice.isJson ? JSON.stringify(document, null, '\t') : stringify(document);
    const text = written.replace(/"?BARE"?/g, choice.bare);
    return choice.edit[0] ? choice.edit[1](text) : text;
  });
}

const SMALL = 'name: NAME\ncoordinator: a\nmembers: [{id: a}]\n';
const bomb = (levels: number) =>
  Array.from({ length: levels }, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]\n`).join('');

/** One on each side of every limit, and each bare word as a member's id. */
export function edgeCases(): string[] {
  const body = JSON.stringify({ name: 'edge-00', coordinator: 'a', members: [{ id: 'a' }], n: '', x: '' });
  // `n` is sent as [1.0,1e+16,"é"], which is 14 bytes more than "".
  const padded = (bytes: number) => `${SMALL}n: [1., 1e16, é]\nx: ${'x'.repeat(bytes - body.length - 14)}`;
  return [
    ...[65_536, 65_537].map(padded),
    ...[262_144, 262_145].map((bytes) => `${SMALL}#`.padEnd(bytes - 3, 'x')),
    ...[126, 127, 128].map((depth) => `${SMALL}x: ${'['.repeat(depth)}${']'.repeat(depth)}`),
    ...[3, 4, 5, 12].map((levels) => `${SMALL}l0: &l0 lol\n${bomb(levels)}`),
    ...BARE.map(
      (word) => `name: NAME\ncoordinator: a\nmembers:\n- id: a\n- authorizedBy: a\n  id: ${word}\n`,
    ),
  ].map((text, index) => text.replace('NAME', `edge-${String(index).padStart(2, '0')}`));
}
