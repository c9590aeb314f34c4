import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { fixture } from '../testing/contexts.ts';
import { consoleOn, FAILED, FLEET, KEYS, keyPair, linesOf, PASSED, stripped } from '../testing/signed.ts';
import { html, unescaped } from './markup.ts';

const VERSION_1 = fixture('report-v1.html');
const PRESENT = { at: undefined, isUtc: true };
const exported = async ({ engine }, q = '') => (await engine.export(q, PRESENT)).text();
const saved = async ({ ask }, question) => (await ask('report', question)).file.text();

test('a report of version 1 opens, also packed, and is checked again', async () => {
  for (const content of [VERSION_1, gzipSync(VERSION_1)]) {
    const { engine, runs } = await consoleOn(content);
    expect(engine.status()).toMatchObject({ events: 18, gapCount: 0, file: { ofReport: { lost: 0 } } });
    expect(engine.status().signatures.counts).toEqual({ verified: 15, redacted: 3 });
    expect((await runs()).rows.map(({ id, state }) => `${id} ${state}`).sort()).toEqual([
      'redacted-release failed',
      'release succeeded',
    ]);
  }
});

test('only the reader’s keys count, and an edit shows', async () => {
  expect((await (await consoleOn(VERSION_1, null)).events('signature:verified')).total).toBe(0);
  const other = JSON.stringify({ 'ci-2026': keyPair(8).publicKey });
  expect((await (await consoleOn(VERSION_1, other)).events('signature:verified')).total).toBe(0);
  const edited = await consoleOn(VERSION_1.replace('durationMs&quot;:52', 'durationMs&quot;:53'));
  expect(await edited.findings()).toEqual({ mismatch: 1 });
});

test('a report that is cut off, or of a later version, says so', async () => {
  const cut = await consoleOn(VERSION_1.slice(0, VERSION_1.lastIndexOf('</pre>')));
  expect(cut.engine.status().file.ofReport).toEqual({ lost: 1, unsigned: 0 });
  const later = await consoleOn(VERSION_1.replace('report" content="1"', 'report" content="2"'));
  expect(later.refusal).toMatch(/of version 2, and this console reads version 1/);
});

test('unsigned events in a report are counted, with keys and without', async () => {
  const signed = await saved(await consoleOn(linesOf([...PASSED, ...FAILED])), { q: '' });
  const forged = FAILED.reduce(
    (text, event) => text.replace(html`${event}`.text, () => html`${stripped(event)}`.text),
    signed,
  );
  for (const keys of [KEYS, null]) {
    const { engine } = await consoleOn(forged, keys);
    expect(engine.status()).toMatchObject({ events: 18, file: { ofReport: { lost: 0, unsigned: 9 } } });
  }
});

test('a filtered list comes back to the letter, with the same results and the key’s fingerprint', async () => {
  const fleet = await consoleOn(FLEET);
  const q = 'cell:release OR cell:backup';
  const text = await saved(fleet, { q });
  const reopened = await consoleOn(text);
  const results = async ({ ask }) =>
    (await ask('runsCsv', { q, sort: { key: 'started' }, paths: [] })).text();
  expect(await exported(reopened)).toBe(await exported(fleet, q));
  expect(await results(reopened)).toBe(await results(fleet));
  expect(text).toContain(createHash('sha256').update(keyPair(7).publicKey, 'base64url').digest('hex'));
});

test('a real gap is listed, and is still one when the report is opened', async () => {
  const history = linesOf(PASSED).split('\n').toSpliced(3, 2).join('\n');
  const text = await saved(await consoleOn(history), { seq: 1 });
  expect(text).toContain('#4 to #5 could not be had');
  expect((await consoleOn(text)).engine.status().latestGaps).toEqual([{ from: 4, to: 5 }]);
});

test('event text stays text, and what the page masks is named first', async () => {
  const hostile = JSON.stringify(
    '</pre><script>x</script><pre data-seq="99">{}</pre>&lt;\u202e<u>\\u{41}</u>',
  );
  const events = PASSED.map(stripped).map((text) =>
    text
      .replace('"cellId":"release"', () => `"cellId":${hostile}`)
      .replace('sleep 0.05', 'login password=hunter2'),
  );
  const shown = await consoleOn(linesOf(events));
  const { file, masked } = await shown.ask('report', { seq: 1 });
  const text = await file.text();
  expect(masked).toEqual(['data.argv']);
  expect(text).not.toMatch(/<script|\u202e/);
  expect(text.split('Exact events')[0]).not.toContain('hunter2');
  expect(await exported(await consoleOn(text))).toBe(linesOf(events));
});

test('any text survives being put in a report', { tags: ['property'] }, () => {
  const pieces = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('&amp;', '<u>', '\\u{41}', '</u>', '\u200b'),
  );
  fc.assert(
    fc.property(fc.array(pieces), (parts) => unescaped(html`${parts.join('')}`.text) === parts.join('')),
    seeded(1),
  );
});

test('a filter that matches nothing saves nothing', async () => {
  const { ask } = await consoleOn(linesOf(PASSED));
  expect(await ask('report', { q: 'cell:other' })).toEqual({ refusal: 'There is no run to report on.' });
});
