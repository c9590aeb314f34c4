import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { verdictOf } from '../../web/src/cellos/signatures/checks.ts';
import { parseKeyFile } from '../../web/src/cellos/signatures/key-file.ts';
import { checkSignatures } from '../../web/src/cellos/signatures/verifier.ts';
import { readEnvelope } from '../../web/src/engine/log/envelope.ts';
import { expectMatches, navigate, signIn } from '../support/console.ts';
import { fixturePath } from '../support/fixtures.ts';
import { startProxy } from '../support/proxy.ts';
import { type CellOptions, specOf } from './cell-spec.ts';
import type { Stack } from './stack.ts';
import { test } from './test.ts';

const KEYS = fixturePath('real-fleet/keys.json');
const env = {
  CELLOS_EVENT_SIGNING_KID: 'ci-2026',
  CELLOS_EVENT_SIGNING_KEY_BASE64: Buffer.alloc(32, 7).toString('base64url'),
};
const labels = { '2': 'two', '10': 'ten', '😀': 'é "quoted" \\ \t \u007f \u2028', '～': '</>' };
const CELLS: CellOptions[] = [
  {
    id: 'passes',
    argv: ['/bin/true'],
    signed: true,
    env,
    spec: { correlation: { tenantId: 'acme', labels } },
  },
  { id: 'redacted', argv: ['/bin/false'], signed: true, redacted: true, env },
];

const EDITS: Record<string, (text: string) => string> = {
  'as it came': (text) => text,
  'another cell': (text) => text.replace('"cellId":"', '"cellId":"x'),
  'another time': (text) => text.replace('"time":"2', '"time":"1'),
  'another time on the envelope': (text) => text.replace(/"time":"2(?!.*"time")/s, '"time":"1'),
  'an added attribute': (text) => text.replace('"event":{', '"event":{"authid":"alice",'),
  'an absent attribute for null': (text) => text.replace('"traceparent":null,', ''),
  'parsed and written again': (text) => JSON.stringify(JSON.parse(text)),
  'other spellings': (text) => text.replace(':1.0,', ': 1.00,').replace('"cellId"', '"\\u0063ellId"'),
  'an unknown key': (text) => text.replace('ci-2026', 'other'),
  HMAC: (text) => text.replace('ed25519', 'hmac-sha256'),
  'another signature': (text) => text.replace(/(?<="signature":")./, (first) => (first === 'A' ? 'B' : 'A')),
};

async function projectorVerifies(stack: Stack, text: string): Promise<boolean> {
  const { code, stderr } = await stack.project(await stack.save(text), KEYS);
  // It may go on to refuse a lone event as out of order, which says nothing of the signature.
  if (code !== 0) expect(stderr).not.toMatch(/parse (CloudEvent|SignedEvent)|verify keys/);
  return !stderr.includes('verify signed envelope:');
}

test('our verdicts are the projector’s, on real and on edited events', async ({ stack }) => {
  for (const cell of CELLS) await stack.runCell(cell);
  const texts = (await stack.lines())
    .trim()
    .split('\n')
    .map((line) => readEnvelope(line)?.text ?? '');
  const keys = parseKeyFile(readFileSync(KEYS, 'utf8'));
  const checkOf = async (text: string) => (await checkSignatures(keys, [text]))[0];
  const seen = new Set<string>();
  expect(texts).toHaveLength(18);
  for (const [name, edit] of Object.entries(EDITS)) {
    for (const text of texts.map(edit)) {
      const verdict = verdictOf(await checkOf(text));
      seen.add(verdict);
      expect(verdict === 'verified', `${name}: ${text}`).toBe(await projectorVerifies(stack, text));
    }
  }
  expect([...seen].sort()).toEqual(['mismatch', 'redacted', 'unchecked', 'unknown-key', 'verified']);

  // Here we are stricter on purpose: the projector keeps the last of a repeated key.
  const repeated = texts[0].replace('"cellId"', '"cellId":"other","cellId"');
  expect(await projectorVerifies(stack, repeated)).toBe(true);
  expect(await checkOf(repeated)).toBe('repeated-key');
});

test('the page verifies a live run, and finds it by its spec file’s hash', async ({ stack, page }) => {
  const proxy = await startProxy({ server: stack.url, token: stack.token, args: ['--keys', KEYS] });
  try {
    await signIn(page, proxy.link, '/runs?q=signature:verified');
    for (const cell of CELLS) await stack.runCell(cell);
    await expectMatches(page, 1);
    await navigate(page, '/events?q=signature:redacted');
    await expectMatches(page, 3);
    const hash = createHash('sha256')
      .update(JSON.stringify(specOf(CELLS[0])))
      .digest('hex');
    await navigate(page, `/runs?q=hash:${hash} who:acme`);
    await expectMatches(page, 1);
  } finally {
    await proxy.stop();
  }
});
