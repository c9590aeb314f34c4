import { createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { Engine } from '../engine.ts';
import { Packers } from '../intake/packers.ts';
import { readEnvelope } from '../log/envelope.ts';
import { fixture, SMALL } from './contexts.ts';

const PKCS8_ED25519 = Buffer.from('302e020100300506032b657004220420', 'hex');

export const KEYS = fixture('real-fleet/keys.json');
export const FLEET = gunzipSync(
  readFileSync(new URL('../../../../e2e/fixtures/real-fleet/stream.jsonl.gz', import.meta.url)),
).toString();

const texts = FLEET.trim()
  .split('\n')
  .map((line) => readEnvelope(line)?.text ?? '');
const release = texts.filter((text) => text.includes('"cellId":"release"'));

/** The nine events of the first signed run, which succeeded, and of the last, which failed. */
export const PASSED = release.slice(0, 9);
export const FAILED = release.slice(-9);

/** The key whose seed is 32 bytes of one value. The real fleet's is that of 7. */
export function keyPair(value: number) {
  const seed = Buffer.alloc(32, value);
  const key = createPrivateKey({ key: Buffer.concat([PKCS8_ED25519, seed]), format: 'der', type: 'pkcs8' });
  return {
    publicKey: createPublicKey(key).export({ format: 'jwk' }).x,
    sign: (payload: string) => sign(null, Buffer.from(payload), key).toString('base64url'),
  };
}

/** The text of the event inside one of the real fleet's envelopes. */
export const stripped = (text: string): string =>
  text.slice(text.indexOf('"event":') + 8, text.indexOf(',"signature":'));

export const linesOf = (events: readonly string[]): string =>
  events.map((text, place) => `{"seq":${place + 1},"event":${text}}\n`).join('');

/** An engine that shows a file, and has checked it with the keys. With `null` it has none. */
export async function consoleOn(
  content: string | Uint8Array,
  keys: string | null = KEYS,
  isRequired = false,
) {
  const given = {
    keys: keys && { name: 'keys.json', text: keys },
    requiresSignatures: isRequired,
    files: [],
  };
  const engine = new Engine(
    {
      packers: new Packers(),
      fetch: async () => Response.json(given),
    },
    { ...SMALL, segmentEvents: content.length > 100_000 ? 200 : 7 },
  );
  await engine.takeGiven();
  const refusal = await engine.openFile([new File([content], 'history')]);
  const settle = () =>
    expect.poll(() => engine.status().signatures?.pending ?? 0, { interval: 5, timeout: 20_000 }).toBe(0);
  await settle();
  const ask = (name, params) => engine.ask(name, params, { at: undefined, isUtc: true });
  const page = { offset: 0, limit: 50 };
  return {
    engine,
    refusal,
    ask,
    settle,
    events: (q = '') => ask('events', { q, ...page, isOldestFirst: true }),
    runs: (q = '') => ask('runs', { q, ...page, paths: [], sort: { key: 'started', isReversed: true } }),
    findings: async () =>
      Object.fromEntries((await ask('attention', {})).signatures.map(({ kind, count }) => [kind, count])),
    /** Each line of a run's verdict, with each remark led by its tone. */
    verdict: async (seq = 1) =>
      Object.fromEntries(
        (await ask('run', { seq })).verdict.map(({ topic, remarks }) => [
          topic,
          remarks.map(({ tone, text }) => `${tone}: ${text}`).join('\n'),
        ]),
      ),
  };
}
