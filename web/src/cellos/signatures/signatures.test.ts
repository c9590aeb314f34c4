import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { KEYS, keyPair, PASSED } from '../../engine/testing/signed.ts';
import { SIGNED_ENVELOPE } from '../event.ts';
import { parseJson } from '../json.ts';
import { SIGNED_ATTRIBUTES } from './coverage.ts';
import { looksLikeKeyFile, parseKeyFile } from './key-file.ts';
import { checkSignatures } from './verifier.ts';

const keyFile = (hex) => JSON.stringify({ k: Buffer.from(hex, 'hex').toString('base64url') });

describe('a key file', () => {
  test('takes padding, and any key that was made from a seed', () => {
    const keys = Object.fromEntries(
      Array.from({ length: 20 }, (_, n) => [`k${n}`, `${keyPair(n).publicKey}=`]),
    );
    expect(parseKeyFile(JSON.stringify(keys)).size).toBe(20);
  });

  test.each([
    ['', /not JSON of the form/],
    ['["a"]', /it is a list, and should be JSON of the form/],
    ['{}', /has no key/],
    ['{"k":7}', /"k" is not a string of base64url/],
    ['{"k":"a+b/"}', /not a string of base64url/],
    ['{"k":"AAAA"}', /has 3 bytes, not 32/],
    [`{"k":"${keyPair(1).publicKey}","\\u006b":"${keyPair(2).publicKey}"}`, /"k" is given twice/],
    [keyFile(`02${'00'.repeat(31)}`), /may be the private seed/],
  ])('refuses %s', (text, message) => expect(() => parseKeyFile(text)).toThrow(message));

  test.each([
    '00'.repeat(32),
    `01${'00'.repeat(31)}`,
    `01${'00'.repeat(30)}80`,
    `ec${'ff'.repeat(30)}7f`,
    `ee${'ff'.repeat(30)}7f`,
    '26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05',
    'c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa',
  ])('refuses the point of small order %s', (hex) =>
    expect(() => parseKeyFile(keyFile(hex))).toThrow(/small order/),
  );
});

describe('the verifier', () => {
  const keys = parseKeyFile(KEYS);
  const checkOf = async (text: string) => (await checkSignatures(keys, [text]))[0];
  const envelope = (event, payload) =>
    `{"type":"${SIGNED_ENVELOPE}","data":{"event":${event},"signerKid":"ci-2026","algorithm":"ed25519","signature":"${keyPair(7).sign(payload)}"}}`;
  const payloadOf = (data) =>
    `{"specversion":"1.0","id":"a","source":"s","type":"t","datacontenttype":null,"data":${data},"time":null,"traceparent":null}`;
  const eventOf = (data, more = '') =>
    `{"data":${data},"id":"a","type":"t","source":"s","specversion":"1.0"${more}}`;

  test.each([
    ['{ "b": [ 1.0, 18446744073709551615 ],\n "a": {} }', '{"a":{},"b":[1.0,18446744073709551615]}'],
    ['{"2":0,"10":0,"😀":0,"\uff5e":0}', '{"10":0,"2":0,"\uff5e":0,"😀":0}'],
    ['{"\\u0061":"\\u00e9\\/\\u000a\\u001F\\\\"}', '{"a":"é/\\n\\u001f\\\\"}'],
    ['{"a":1.00,"b":5e-1,"c":1e-7}', '{"a":1.0,"b":0.5,"c":1e-7}'],
  ])('reads %s as CellOS signed it', async (sent, signed) => {
    expect(await checkOf(envelope(eventOf(sent), payloadOf(signed)))).toBe('verified');
  });

  test('verifies the server’s and the supervisor’s spelling, and refuses any repeated key', async () => {
    const own = gunzipSync(readFileSync('e2e/fixtures/real-fleet/supervisor.jsonl.gz'))
      .toString()
      .split('\n');
    const { id } = JSON.parse(PASSED[0]);
    expect(await checkOf(PASSED[0])).toBe('verified');
    expect(await checkOf(own.find((line) => line.includes(id)))).toBe('verified');
    for (const { index, 0: key } of PASSED[0].matchAll(/"\w+":/g)) {
      const repeated = `${PASSED[0].slice(0, index)}${key}{},${PASSED[0].slice(index)}`;
      expect(await checkOf(repeated), repeated).toBe('repeated-key');
    }
  });

  test('any data verifies however it is spaced, ordered and escaped', { tags: ['property'] }, async () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), fc.string({ unit: 'grapheme' })),
        fc.array(tie('value')),
        fc.dictionary(fc.string({ unit: 'binary' }), tie('value')),
      ),
    }));
    // As Rust writes it: compact, with keys in the order of their UTF-8 bytes.
    const signed = (it) => {
      if (Array.isArray(it)) return `[${it.map(signed)}]`;
      if (it === null || typeof it !== 'object') return JSON.stringify(it);
      const keys = Object.keys(it).sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      return `{${keys.map((key) => `${JSON.stringify(key)}:${signed(it[key])}`)}}`;
    };
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    await fc.assert(
      fc.asyncProperty(value, fc.nat(2), fc.boolean(), async (data, indent, isAscii) => {
        const text = JSON.stringify(data, null, indent);
        const sent = isAscii ? text.replace(/[^\n -~]/g, escaped) : text;
        expect(await checkOf(envelope(eventOf(sent), payloadOf(signed(data))))).toBe('verified');
      }),
      seeded(1, 200),
    );
  });

  test('no edit of a real event that changes what was signed verifies', { tags: ['property'] }, async () => {
    const signedPart = (text) => {
      const { event } = JSON.parse(text).data;
      return SIGNED_ATTRIBUTES.map((name) => event[name] ?? null);
    };
    const insert = fc.oneof(fc.string({ maxLength: 2 }), fc.constantFrom('"', '\\', '},"data":{', '","x":"'));
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...PASSED),
        fc.nat(),
        fc.nat(3),
        insert,
        async (text, pick, cut, added) => {
          const at = pick % text.length;
          const edited = text.slice(0, at) + added + text.slice(at + cut);
          fc.pre(parseJson(edited) !== undefined);
          if (!(await checkOf(edited)).startsWith('verified')) return;
          expect(signedPart(edited)).toEqual(signedPart(text));
        },
      ),
      seeded(2, 300),
    );
  });

  test('tells 1 from 1.0', async () => {
    expect(await checkOf(PASSED[7])).toBe('verified');
    expect(await checkOf(JSON.stringify(JSON.parse(PASSED[7])))).toBe('mismatch');
  });

  test('knows the form of 0.6, which covers extensions, also in an audit row', async () => {
    const payload =
      '{"cexsessionid":"x","data":{},"datacontenttype":null,"id":"a","source":"s","specversion":"1.0","time":null,"traceparent":null,"type":"t"}';
    const text = envelope(eventOf('{}', ',"cexsessionid":"x"'), payload);
    expect(await checkOf(`{"schema":"axiom.audit.v1","body":${text}}`)).toBe('verified-extended');
    expect(await checkOf(text.replace('"x"', '"y"'))).toBe('mismatch');
  });

  test.each([
    ['data outside the signature', envelope(eventOf('null', ',"data_base64":"e30="'), payloadOf('null'))],
    ['endless nesting', envelope(eventOf('['.repeat(100_000) + ']'.repeat(100_000)), '')],
    ['a short signature', PASSED[0].replace(/"signature":"..../, '"signature":"')],
    ['no event', `{"type":"${SIGNED_ENVELOPE}","data":{}}`],
  ])('refuses %s', async (_, text) => expect(await checkOf(text)).toBe('malformed'));
});

test.each([
  ['a', '{"ci-2026": "6kpsY-KcUgq-9VB7Ey7F-ZVH"}', 'the key "ci-2026" has 18 bytes, not 32'],
  ['a', '{\n  "ci-2026": "6kpsY-KcUgq-9VB7Ey7F', 'It is cut off'],
  ['a', '{"ci-2026": "6kpsY-KcUgq-9VB7Ey7F",}', 'a comma after the last key'],
  ['a', '{"ci-2026": "6kpsY-KcUgq-9VB7…"}', 'is not a string of base64url'],
  ['keys.json', '{"ci-2026": ""}', 'has 0 bytes'],
  ['keys.json', '{"ci-2026": {"x": "6kpsY"}}', 'is not a string of base64url'],
  ['a.pem', '-----BEGIN PUBLIC KEY-----\nMCowBQYDK2VwAyEA', 'in PEM form'],
])('the broken key file %s, %j, is known for one', (name, text, fault) => {
  expect(looksLikeKeyFile(name, text)).toBe(true);
  expect(() => parseKeyFile(text)).toThrow(fault);
});

test.each([
  ['keys.json', '{"specversion":"1.0","id":"6kpsY-KcUgq-9VB7Ey7F-ZVH"}'],
  ['monkeys.json', '[]'],
  ['a.log', '{"ts":"2026-01-01T00:00:00Z"}\n{"ts":"2026-01-01T00:00:01Z"}'],
])('%s, %j, is no key file', (name, text) => {
  expect(looksLikeKeyFile(name, text)).toBe(false);
});
