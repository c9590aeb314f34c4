import { createPrivateKey, sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { memberOf } from '../../web/src/lib/json-text.ts';
import { fixturePath } from '../support/fixtures.ts';
import { type Figure, ratioFigure, seconds, whole } from './figure.ts';
import { median } from './median.ts';
import { realFleet } from './real-fleet.ts';
import { now, type Source, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';

const KEYS = fixturePath('real-fleet/keys.json');
const PKCS8_ED25519 = Buffer.from('302e020100300506032b657004220420', 'hex');
const FLEET_KEY = createPrivateKey({
  key: Buffer.concat([PKCS8_ED25519, Buffer.alloc(32, 7)]),
  format: 'der',
  type: 'pkcs8',
});
const ATTRIBUTES = ['specversion', 'id', 'source', 'type', 'datacontenttype', 'data', 'time', 'traceparent'];
const ROUNDS = 3;
const AT_ONCE = 512;

type Signed = [payload: string, signature: string];

/** The real fleet, with its signed events signed anew. Each one is also put in `signed`. */
function* signedFleet(signed: Signed[]): Generator<string, never> {
  const eventAt = realFleet();
  for (let index = 0; ; index++) {
    const text = eventAt(index);
    const event = text.includes('"signerKid"') && memberOf(memberOf(text, 'data'), 'event');
    if (!event) {
      yield text;
      continue;
    }
    const payload = `{${ATTRIBUTES.map((name) => `"${name}":${memberOf(event, name)}`)}}`;
    const signature = sign(null, Buffer.from(payload), FLEET_KEY);
    signed.push([payload, signature.toString('base64')]);
    yield text.replace(/(?<="signature":")[^"]+/, signature.toString('base64url'));
  }
}

/** Only the calls of `verify` are timed: the bytes and the key are made ready before. */
function bareMs({ page }: Tab, signed: Signed[]): Promise<number> {
  const publicKey = Buffer.from(JSON.parse(readFileSync(KEYS, 'utf8'))['ci-2026'], 'base64url');
  return page.evaluate(
    async (all, keyBytes, atOnce) => {
      const key = await crypto.subtle.importKey('raw', Uint8Array.from(keyBytes), 'Ed25519', false, [
        'verify',
      ]);
      const ready = all.map(([payload, signature]) => [
        Uint8Array.from(atob(signature), (byte) => byte.charCodeAt(0)),
        new TextEncoder().encode(payload),
      ]);
      const startedAt = performance.now();
      for (let from = 0; from < ready.length; from += atOnce) {
        const calls = ready
          .slice(from, from + atOnce)
          .map((pair) => crypto.subtle.verify('Ed25519', key, ...pair));
        if ((await Promise.all(calls)).includes(false)) throw new Error('A signature does not verify.');
      }
      return performance.now() - startedAt;
    },
    signed,
    [...publicKey],
    AT_ONCE,
  );
}

/** From the choice of the key file until the page says that every signature verified. */
async function checkingMs({ page, shown }: Tab, count: number): Promise<number> {
  const input = await page.$('input[type=file]');
  const startedAt = now();
  await input.uploadFile(KEYS);
  return (await shown(`[data-verified="${count}"]`)) - startedAt;
}

/** From opening the link until all events are loaded. They are few enough to load unasked. */
async function loadingMs({ open, shown, caughtUp }: Tab, events: number): Promise<number> {
  const startedAt = now();
  await open('/events');
  const heldAt = await shown(`[data-events="${events}"]`);
  await caughtUp();
  return heldAt - startedAt;
}

async function measureOn(source: Source, events: number, signed: Signed[]): Promise<Figure[]> {
  const times = { keyless: [], keyed: [], bare: [], checking: [] };
  const env = { CELLOS_EVENT_VERIFY_KEYS_PATH: KEYS };
  // Unmeasured, so that the first figure does not pay for a cold server.
  await withTab(source, (tab) => tab.load(events));
  for (let round = 0; round < ROUNDS; round++) {
    times.keyed.push(await withTab(source, (tab) => loadingMs(tab, events), { env }));
    await withTab(source, async (tab) => {
      times.keyless.push(await loadingMs(tab, events));
      times.checking.push(await checkingMs(tab, signed.length));
      times.bare.push(await bareMs(tab, signed));
    });
  }
  const [keyless, keyed, bare, checking] = Object.values(times).map((some) => median(some));
  const rate = (ms: number): string => `${whole((signed.length / ms) * 1000)}/s`;
  return [
    ratioFigure(
      `Loading ${whole(events)} events with keys, against without`,
      keyed / keyless,
      1.1,
      `${seconds(keyed)} against ${seconds(keyless)}`,
    ),
    {
      what: `Checking ${whole(signed.length)} signatures, against bare WebCrypto`,
      measured: `${whole((100 * bare) / checking)}%: ${rate(checking)} against ${rate(bare)}`,
      target: 'at least 80%',
      met: bare / checking >= 0.8,
    },
  ];
}

export function measureSignatures(events: number): Promise<Figure[]> {
  const signed: Signed[] = [];
  return withSource(events, (source) => measureOn(source, events, signed), signedFleet(signed));
}
