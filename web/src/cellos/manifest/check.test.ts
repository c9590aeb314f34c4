import { describe, expect, test } from 'vitest';
import { checkManifest } from './check.ts';
import { convert } from './convert.ts';
import { decodeManifest } from './decode.ts';
import { differenceOf } from './difference.ts';

const flat = (...members: string[]) =>
  `name: demo\ncoordinator: a\nmembers:\n${members.map((member) => `  - ${member}\n`).join('')}`;
const GOOD = flat('id: a', '{id: b, authorizedBy: a}');
const KUBECTL = `apiVersion: cellos.dev/v1
kind: Formation
metadata:
  name: demo
spec:
  coordinator: a
  members:
    - name: a
    - name: b
      authorizedBy: a
`;
const first = (text: string) => checkManifest(text).documents[0];
const found = (text: string) => first(text).problems.map(({ kind, line }) => `${kind} ${line}`);
const documentOf = (text: string) => first(text).formation.document;

describe('the verdict and its line', () => {
  test.each([
    [GOOD, []],
    [KUBECTL, []],
    [flat('id: a', '[b, a]'), []],
    [flat('id: b'), ['no-coordinator 2', 'authority-not-narrowing 4']],
    [flat('id: a', 'id: a'), ['duplicate-member-id 5']],
    [flat('id: a', '{id: b, authorizedBy: b}'), ['cycle 5']],
    [flat('id: a', '[x, b]', '[b, c]', '[c, b]'), ['cycle 6']],
    [flat('id: a', '{id: __proto__, authorizedBy: constructor}'), ['authority-not-narrowing 5']],
    [flat('id: a', '{id: 0b1, authorizedBy: a}'), ['bad-request 5']],
    [flat('id: a', '{id: 007, authorizedBy: a}', '{id: yes, authorizedBy: a}'), []],
    [KUBECTL.replace('By: a', 'By: z'), ['authority-not-narrowing 10']],
    [KUBECTL.replace('demo', 'demo-'), ['bad-request 4']],
    [KUBECTL.replace('Formation', 'Cell'), ['cellctl 2']],
    [`${GOOD}metadata: {}`, ['bad-request 1']],
    [`${GOOD}x: [\n1,\n"a\nb"\n]`, []],
    [`${GOOD}x: [1,\ny: 2`, ['cellctl 7']],
    ['# nothing', ['cellctl undefined']],
  ])('%j', (text, problems) => expect(found(text)).toEqual(problems));
});

test('a repeated key and a merge key are read as cellctl reads them, with a remark', () => {
  const { problems, remarks } = first(`coordinator: z\n${flat('id: a', '{id: b, <<: {authorizedBy: a}}')}`);
  expect(problems.map(({ message }) => message)).toEqual(['“b” has no authoriser.']);
  expect(remarks.map(({ line }) => line)).toEqual([3, 6]);
});

test('tabs, size, depth and alias bombs are named', () => {
  const bomb = Array.from({ length: 25 }, (_, n) => `l${n + 1}: &l${n + 1} [*l${n}, *l${n}, *l${n}]`);
  const said = (text: string) => first(text).problems[0].message;
  expect(said(GOOD.replace('  - id', '\t- id'))).toMatch(/tab/);
  expect(said(`${GOOD}l0: &l0 x\n${bomb.join('\n')}`)).toMatch(/alias bomb/);
  expect(said(`${GOOD}x: &x [*x]`)).toMatch(/its own anchor/);
  expect(said(`${GOOD}x: ${'é'.repeat(33_000)}`)).toMatch(/server takes 65,536/);
  expect(said(GOOD.padEnd(262_145))).toMatch(/262,145 bytes/);
  expect(first(`${GOOD}x: ${'['.repeat(200)}${']'.repeat(200)}`).problems[0].kind).toBe('cellctl');
});

test('what came along with a copy is named in the cure', () => {
  expect(first(`\`\`\`yaml\n${GOOD}\`\`\``).problems[0].cure).toMatch(/Remove the ```/);
  expect(first(GOOD.replace(': ', ':\u00a0')).problems[0].cure).toMatch(/no-break/);
});

test('each of several documents is judged, and can be saved alone', () => {
  const { documents, obstacles } = checkManifest(
    `${GOOD}---\n${flat('id: a', 'id: a')}`.replaceAll('\n', '\r\n'),
  );
  expect(obstacles).toEqual([expect.stringContaining('2 documents')]);
  expect(documents.map(({ problems }) => problems[0]?.line)).toEqual([undefined, 11]);
  expect(documents[0].text).toBe(GOOD.trimEnd());
});

test('a byte-order mark is an obstacle only where it indents the first key', () => {
  expect(checkManifest(`\ufeff${GOOD}`)).toMatchObject({
    obstacles: [expect.any(String)],
    documents: [{ problems: [] }],
  });
  expect(checkManifest(`\ufeff# hello\n${GOOD}`).obstacles).toEqual([]);
});

test('UTF-16 is decoded, and a legacy code page is not guessed', () => {
  const utf16 = { text: GOOD, isUtf16: true };
  expect(decodeManifest(Buffer.from(`\ufeff${GOOD}`, 'utf16le'))).toEqual(utf16);
  expect(decodeManifest(Buffer.from(`\ufeff${GOOD}`, 'utf16le').swap16())).toEqual(utf16);
  expect(decodeManifest(Buffer.from(`\ufeff${GOOD}`))).toEqual({ text: `\ufeff${GOOD}`, isUtf16: false });
  expect(decodeManifest(Buffer.from(GOOD, 'utf16le'))).toEqual({ badLine: 1 });
  expect(decodeManifest(Buffer.from(`${GOOD}# café`, 'latin1'))).toEqual({ badLine: 6 });
});

test('converting goes there and back, and names what it drops', () => {
  expect(convert(documentOf(GOOD))).toEqual({ text: KUBECTL, dropped: [] });
  const back = convert(documentOf(KUBECTL.replace('spec:', '  labels: {a: b}\nspec:')));
  expect(documentOf(back.text)).toEqual(documentOf(GOOD));
  expect(back.dropped).toEqual(['metadata.labels']);
});

test('the difference ignores shape and key order', () => {
  const live = '{"coordinator":"a","members":[{"id":"a"},{"authorizedBy":"a","id":"b"}],"name":"demo"}';
  expect(differenceOf(live, documentOf(KUBECTL))).toEqual([]);
  const lines = differenceOf(live, documentOf(KUBECTL.replace('name: b', 'name: c')));
  expect(lines.filter((line) => line[0] !== ' ')).toEqual(['-  - id: b', '+  - id: c']);
});

test('every member of a ring is named, and is at fault', () => {
  const ring = ['b', 'c', 'd', 'e'].map((id, at, ids) => ({ id, authorizedBy: ids.at(at - 1) }));
  const text = JSON.stringify({ name: 'demo', coordinator: 'a', members: [{ id: 'a' }, ...ring] });
  expect(checkManifest(text).documents[0].problems).toMatchObject([
    { kind: 'cycle', message: '“b”, “e”, “d”, “c” authorise each other in a ring.', members: [1, 4, 3, 2] },
  ]);
});
