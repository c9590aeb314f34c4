import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import {
  PrincipalError,
  parsePrincipalObject,
  parsePrincipalUri,
  principalUri,
  wideningsOf,
} from './principal.ts';

const SEEDED = seeded(19, 500);
const TOOLS = ['tool:apply', 'tool:get', 'tool:logs', 'tool:events', 'tool:*'];
const TRUST = { oidc: ['oidc', 'issuer'], ado: ['ado', 'realm'], github: ['git_hub', 'org'] };

const id = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 12 }),
  fc.constantFrom('delegate', 'identity', 'a/b?c&scope=d', '%2F', '100%', '__proto__', "it's (x)*!"),
);
const plain = { noNullPrototype: true };
const root = fc.oneof(
  fc.record({ kind: fc.constantFrom('operator', 'platform'), id }, plain),
  fc.record(
    { kind: fc.constant('federated'), id, trustKind: fc.constantFrom(...Object.keys(TRUST)), trustId: id },
    plain,
  ),
);
const principals = (minLength: number) =>
  fc.record(
    {
      root,
      delegates: fc.array(fc.record({ id, scope: fc.subarray(TOOLS, { minLength }) }, plain), {
        maxLength: 5,
      }),
    },
    plain,
  );

/** A second writer, byte by byte, to the rules of cellos-core. */
function asCellosWrites({ root, delegates }) {
  const escaped = (text: string) =>
    [...Buffer.from(text)]
      .map((byte) =>
        /[\w.~-]/.test(String.fromCharCode(byte))
          ? String.fromCharCode(byte)
          : `%${Buffer.of(byte).toString('hex').toUpperCase()}`,
      )
      .join('');
  const start = root.trustKind ? `federated/${root.trustKind}/${escaped(root.trustId)}/identity` : root.kind;
  const path = [root, ...delegates].map((link) => escaped(link.id)).join('/delegate/');
  const query = delegates
    .flatMap(({ scope }) => (scope.length > 0 ? `scope=${scope.join(',')}` : []))
    .join('&');
  return `principal://${start}/${path}${query && `?${query}`}`;
}

function structured({ root, delegates }) {
  const [kind, key] = TRUST[root.trustKind] ?? [];
  return delegates.reduce(
    (authorizing, { id, scope }) => ({ kind: 'delegate', authorizing, delegate: id, scope }),
    kind ? { kind: 'federated', trust_root: { kind, [key]: root.trustId }, identity: root.id } : root,
  );
}

describe('round trip', () => {
  test('through the URI', { tags: ['property'] }, () => {
    fc.assert(
      fc.property(principals(0), (one) => void expect(parsePrincipalUri(principalUri(one))).toEqual(one)),
      SEEDED,
    );
  });

  test('through the structured form', { tags: ['property'] }, () => {
    fc.assert(
      fc.property(principals(0), (one) => void expect(parsePrincipalObject(structured(one))).toEqual(one)),
      SEEDED,
    );
  });

  test('the URI is the one CellOS writes, where no scope is empty', { tags: ['property'] }, () => {
    fc.assert(
      fc.property(principals(1), (one) => void expect(principalUri(one)).toBe(asCellosWrites(one))),
      SEEDED,
    );
  });

  test('a scope read from a URI of CellOS is right, or is marked as assumed', {
    tags: ['property'],
  }, () => {
    const holds = (one) => {
      const isAccepted = wideningsOf(one).length === 0;
      for (const [at, { scope, isScopeAssumed }] of parsePrincipalUri(
        asCellosWrites(one),
      ).delegates.entries())
        if (isAccepted || !isScopeAssumed) expect(scope).toEqual(one.delegates[at].scope);
    };
    fc.assert(fc.property(principals(0), holds), SEEDED);
  });
});

test.each([
  ['', /should begin with operator/],
  ['operator', /operator id is missing/],
  ['delegate/x', /begins with "delegate"/],
  ['operator/a/', /"delegate" was expected/],
  ['operator/a/delegate', /delegate id is missing/],
  ['operator/a%2', /broken percent-encoding/],
  ['operator/%FF', /broken percent-encoding/],
  ['federated/oidc/x/who/y', /federated\/<kind>/],
  ['federated/git_hub/x/identity/y', /oidc, ado or github/],
  ['operator/a?tenant=b', /may only hold scope/],
  ['operator/a?scope=root', /no capability "root"/],
  [`operator/a${'/delegate/b'.repeat(65)}`, /more than 64/],
])('refuses principal://%s', (rest, reason) => {
  expect(() => parsePrincipalUri(`principal://${rest}`)).toThrow(reason);
});

test('any JSON is read, or refused with a reason', { tags: ['property'] }, () => {
  const field = fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('delegate', 'operator', 'federated'));
  const fields = {
    kind: field,
    id: field,
    scope: field,
    delegate: field,
    authorizing: field,
    trust_root: field,
  };
  const holds = (value) => {
    try {
      parsePrincipalObject(value);
    } catch (error) {
      expect(error).toBeInstanceOf(PrincipalError);
    }
  };
  fc.assert(fc.property(fc.record(fields), holds), SEEDED);
});

test.each([
  ['scope=tool:get&scope=tool:get,tool:apply,tool:apply', ['tool:apply']],
  ['scope=tool:get,tool:apply,tool:logs,tool:events&scope=tool:*', ['tool:*']],
  ['scope=&scope=tool:get', ['tool:get']],
  ['scope=tool:*&scope=tool:apply', []],
  ['scope=tool:apply', []],
])('with %s the second delegate is wider by %j', (query, wider) => {
  const found = wideningsOf(parsePrincipalUri(`principal://operator/a/delegate/b/delegate/c?${query}`));
  expect(found.flatMap(({ capabilities }) => capabilities)).toEqual(wider);
});
