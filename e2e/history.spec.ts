import { readFileSync } from 'node:fs';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectMatches, indicator, liveAt, navigate, row, rows, signIn, test } from './support/console.ts';
import { fixturePath } from './support/fixtures.ts';

const pick = (page, content: string | Buffer) =>
  page
    .locator('input[type=file]')
    .setInputFiles({ name: 'saved.jsonl', mimeType: 'text/plain', buffer: Buffer.from(content) });

async function exported(page) {
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  return readFileSync(await (await download).path(), 'utf8');
}

test('the first screen does not wait for history', async ({ page, context, server, launch }) => {
  for (const event of runEvents({ cellId: 'early' })) server.publish(event);
  await context.route('**/v1/events?*', () => {});
  await signIn(page, (await launch({ server: server.url, token: server.token })).link, '/cells');
  await expect(row(page, 'early')).toContainText('succeeded');
  await liveAt(page, server.lastSeq());
  await expect(indicator(page)).toHaveAttribute('data-events', '0');
});

test('every view can show the past, while the stream goes on', async ({ page, server, open }) => {
  const events = runEvents({ cellId: 'job', exitCode: 2 });
  for (const event of events) server.publish(event);
  const started = events.findIndex(({ type }) => type.endsWith('started')) + 1;
  await open(`/events?event=${started}`);
  await page.getByRole('complementary').getByRole('button', { name: 'Show the fleet at this event' }).click();
  await expect(page.getByText(`Not live: just after event #${started}`)).toBeVisible();
  await expect(page.getByText('Nothing needs attention')).toBeVisible();

  await page.getByRole('link', { name: 'Cells', exact: true }).click();
  await expect(row(page, 'job')).toContainText('running');
  for (const event of runEvents({ cellId: 'later' })) server.publish(event);
  await expect(indicator(page)).toHaveAttribute('data-events', String(server.lastSeq()));
  await liveAt(page, started);
  await expect(rows(page)).toHaveCount(1);

  await page.keyboard.press('[');
  await expect(row(page, 'job')).toContainText('pending');
  await page.keyboard.press(']');
  await page.getByRole('button', { name: 'What changed since' }).click();
  await expect(page.getByRole('complementary').getByRole('listitem')).toHaveText([
    /job.*running.*failed/,
    /later.*new.*succeeded/,
  ]);

  await page.getByRole('link', { name: 'Events', exact: true }).click();
  await page.reload();
  await expectMatches(page, started);
  await page.getByRole('button', { name: 'Back to live' }).click();
  await expectMatches(page, server.lastSeq());
});

test('the scrubber travels by pointer and by keyboard', async ({ page, server, open }) => {
  for (let n = 0; n < 100; n++) server.publish({ type: 't', time: new Date(n * 1000).toISOString() });
  await open('/events');
  const scrubber = page.getByRole('slider');
  await expect(scrubber.locator('.bars-all')).not.toHaveAttribute('d', '');
  await scrubber.click();
  await expectMatches(page, 50);
  await scrubber.press('ArrowLeft');
  await expectMatches(page, 49);
  await scrubber.press('Home');
  await expectMatches(page, 1);
  await scrubber.press('End');
  await liveAt(page, 100);
});

// Browsers ignore, or throw at, a page that changes its address some hundred times in a row.
test('a drag shows at once, and reaches the address at its end', async ({ page, server, open }) => {
  for (let n = 0; n < 100; n++) server.publish({ type: 't', time: new Date(n * 1000).toISOString() });
  await open('/events');
  await expectMatches(page, 100);
  await expect(page.getByRole('slider').locator('.bars-all')).not.toHaveAttribute('d', '');
  const { x, y, width } = await page.getByRole('slider').boundingBox();
  await page.evaluate(() => {
    window.changes = 0;
    const replace = history.replaceState.bind(history);
    history.replaceState = (...args) => {
      window.changes++;
      replace(...args);
    };
  });
  await page.mouse.move(x + width / 2, y + 5);
  await page.mouse.down();
  await page.mouse.move(x - 5, y + 5, { steps: 40 });
  await expectMatches(page, 1);
  await page.mouse.up();
  const [search, changes] = await page.evaluate(() => [location.search, window.changes]);
  expect(search).toBe('?at=1');
  expect(changes).toBeLessThan(10);
});

test('what was typed outlasts a reload straight after the last key', async ({ page, open }) => {
  await open('/events');
  await page.getByRole('combobox').pressSequentially('type:started');
  await page.reload();
  await expect(page.getByRole('combobox')).toHaveValue('type:started');
});

test('quick steps all count, and none outlasts a return to the present', async ({ page, server, open }) => {
  for (let n = 0; n < 100; n++) server.publish({ type: 't' });
  await open('/events?at=90');
  await expectMatches(page, 90);
  await expect(indicator(page)).toHaveAttribute('data-events', '100');
  const press = (keys: string) =>
    page.evaluate((all) => {
      for (const key of all)
        for (const type of ['keydown', 'keyup']) dispatchEvent(new KeyboardEvent(type, { key }));
    }, keys);
  await press('['.repeat(30));
  await expectMatches(page, 60);
  await press(`${'['.repeat(30)}l`);
  server.publish({ type: 't' });
  await expectMatches(page, 101);
  await expect(page).not.toHaveURL(/at=/);
});

test('a cut-off gzip shows every whole line before the cut', async ({ page, open }) => {
  const lines = Array.from({ length: 6000 }, (_, n) =>
    JSON.stringify({ type: 't', id: n * 2654435761, pad: 'x'.repeat(500) }),
  );
  const packed = gzipSync(lines.join('\n'));
  await open('/events');
  for (const share of [0.5, 0.9, 0.3]) {
    const cut = packed.subarray(0, packed.length * share);
    const whole = String(gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH })).split('\n').length - 1;
    await pick(page, cut);
    await expectMatches(page, whole);
    await expect(page.getByRole('banner')).toContainText(
      `1 line left out: line ${whole + 1} (where the gzip`,
    );
  }
});

test('what the loaded history cannot tell is unknown', async ({ page, server, open }) => {
  for (const event of runEvents({ cellId: 'forgotten' })) server.publish(event);
  const kept = server.publish({ type: 'kept' });
  server.trim(kept);
  await open(`/cells?at=${kept}`);
  await expect(row(page, 'forgotten')).toContainText('unknown');
  await navigate(page, '/cells?at=1');
  await expect(page.getByText('before the loaded history')).toBeVisible();
});

test('an export opens with no server, and every event is unchanged', async ({ page, server, open }) => {
  const exact = '{"type":"odd","data":{"n":18446744073709551615,"f":1.0,"s":"\\u00e9 😀"}}';
  server.publish(exact);
  for (const event of runEvents({ cellId: 'job', exitCode: 2 })) server.publish(event);
  await open('/events?q=type:odd');
  expect(await exported(page)).toBe(`{"seq":1,"event":${exact}}\n`);
  await navigate(page, '/events');
  await expectMatches(page, server.lastSeq());
  const all = await exported(page);

  await server.stop();
  await page.reload();
  await expect(page.getByText('The server is unreachable')).toBeVisible();
  await pick(page, gzipSync(Buffer.from(`\ufeff${all.replaceAll('\n', '\r\n')}{"seq":99,"ev`, 'utf16le')));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await expect(page.getByText(`line ${server.lastSeq() + 1} (cut off)`)).toBeVisible();
  expect(await exported(page)).toBe(all);
  await navigate(page, '/cells');
  await expect(row(page, 'job')).toContainText('failed');
  await navigate(page, '/authority');
  await expect(page.getByRole('row').filter({ hasText: 'cellos-supervisor' })).toBeVisible();
  await navigate(page, '/cells?at=2');
  await expect(row(page, 'job')).toContainText('pending');

  await server.start();
  await page.getByRole('button', { name: 'Close file' }).click();
  await liveAt(page, server.lastSeq());
});

test('the supervisor’s own file opens by a drop, and a bad file loses nothing', async ({ page, open }) => {
  const text = readFileSync(fixturePath('supervisor.jsonl'), 'utf8');
  await open('/events');
  const dataTransfer = await page.evaluateHandle((content) => {
    const dropped = new DataTransfer();
    dropped.items.add(new File([content], 'supervisor.jsonl'));
    return dropped;
  }, text);
  await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  await expectMatches(page, text.trim().split('\n').length);
  await pick(page, 'name,state\na,b');
  await expect(page.getByRole('alert')).toContainText('No events in this file: line 1 is not valid JSON');
  await expectMatches(page, text.trim().split('\n').length);
});
