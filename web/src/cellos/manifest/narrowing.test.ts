import { expect, test } from 'vitest';
import { checkManifest } from './check.ts';

const manifest = (parent, child) =>
  JSON.stringify(
    {
      name: 'shop',
      coordinator: 'a',
      members: [
        { id: 'a', authority: parent },
        { id: 'b', authorizedBy: 'a', authority: child },
      ],
    },
    null,
    1,
  );
const check = (text, version) => checkManifest(text, version).documents[0];
const WIDER = manifest(undefined, { secretRefs: ['PROD_DB'] });
const egress = (host, port, protocol) => ({ egressRules: [{ host, port, protocol }] });

test.each(['0.6.0-pre', '0.10.1', '1.0.0'])(
  'server %s refuses a member that is wider than its parent',
  (version) => {
    expect(check(WIDER, version)).toMatchObject({
      problems: [
        {
          kind: 'authority-not-narrowing',
          members: [1],
          line: 11,
          message: expect.stringContaining('PROD_DB'),
        },
      ],
      remarks: [],
    });
  },
);

test('server 0.5 admits it, and with no server it gets a remark', () => {
  expect(check(WIDER, '0.5.4')).toMatchObject({ problems: [], remarks: [] });
  expect(check(WIDER, undefined)).toMatchObject({
    problems: [],
    remarks: [{ line: 11, message: expect.stringMatching(/0\.6.*PROD_DB/) }],
  });
});

test.each([
  [egress('API.example', 443, 'tcp'), egress('api.example', 443, 'tcp'), undefined],
  [{ secretRefs: ['A', 'B'] }, { secretRefs: ['B'] }, undefined],
  [undefined, {}, undefined],
  [null, null, undefined],
  [egress('a', 443, 'tcp'), egress('a', 443), 'authority-not-narrowing'],
  [egress('a', 443), egress('a', 80), 'authority-not-narrowing'],
  [egress('*.example', 443), egress('a.example', 443), 'authority-not-narrowing'],
  [{ secretRefs: ['a'] }, { secretRefs: ['A'] }, 'authority-not-narrowing'],
  [egress('a', '443'), undefined, 'bad-request'],
  [egress('a', 65_536), undefined, 'bad-request'],
  [{ secretRefs: null }, undefined, 'bad-request'],
  [undefined, 'all', 'bad-request'],
])('under %j, %j is %s', (parent, child, kind) => {
  expect(check(manifest(parent, child), '0.6.0-pre').problems[0]?.kind).toBe(kind);
});

test('the kubectl shape is judged alike, and a grandparent’s authority does not pass down', () => {
  const text = `apiVersion: cellos.dev/v1
kind: Formation
metadata: {name: shop}
spec:
  coordinator: a
  members:
    - {name: a, authority: {secretRefs: [X]}}
    - {name: b, authorizedBy: a}
    - {name: c, authorizedBy: b, authority: {secretRefs: [X]}}
`;
  expect(check(text, '0.6.0').problems).toMatchObject([{ members: [2], line: 9 }]);
});
