import { expect } from '@playwright/test';
import { runEvents } from '../demo/events.ts';
import { expectMatches, liveAt, navigate, row, rows, test } from './support/console.ts';
import { recordedEvents } from './support/fixtures.ts';
import { run } from './support/publish-run.ts';

const SHOP = {
  name: 'shop',
  coordinator: 'lead',
  members: [{ id: 'lead' }, { id: 'db', authorizedBy: 'lead' }],
};
const notes = (server, count: number) =>
  Array.from({ length: count }, (_, n) => server.publish({ type: 'note', n }));

test('formations and cells appear and change without a reload', async ({ page, server, open }) => {
  await open('/formations');
  await expect(page.getByText('No formations yet')).toBeVisible();
  const id = server.createFormation(SHOP);
  await expect(row(page, 'shop')).toContainText('pending');
  server.setFormationStatus(id, 'degraded', { reason: 'db is down' });
  await expect(row(page, 'shop')).toContainText('degraded');

  await page.getByRole('link', { name: 'Cells', exact: true }).click();
  const events = runEvents({ cellId: 'db', exitCode: 2 });
  const started = events.findIndex(({ type }) => type.endsWith('started')) + 1;
  for (const event of events.slice(0, started)) server.publish(event);
  await expect(row(page, 'db')).toContainText(/running db .*shop/);
  for (const event of events.slice(started)) server.publish(event);
  await expect(row(page, 'db')).toContainText(/failed db exit 2/);
  await expect(page).toHaveTitle('(2) Cells · CellOS');
});

test('the real recording shows, signed and redacted events too', async ({ page, server, open }) => {
  const recorded = recordedEvents();
  for (const { event } of recorded) server.publish(event);
  await open('/events');
  await expectMatches(page, recorded.length);
  await navigate(page, '/events?q=is:signed type:destroyed');
  await expect(rows(page).first()).toContainText(/was destroyed.*signature not checked/);
  await navigate(page, '/events?q=redacted type:destroyed');
  await expect(rows(page).first()).toContainText('[redacted]');
});

test('lists sort and filter, and the address keeps both', async ({ page, server, open }) => {
  run(server, 'web-10');
  run(server, 'web-2', { ending: 'running' });
  run(server, 'zed', { exitCode: 1 });
  await open('/cells');
  await expect(rows(page)).toHaveText([/zed/, /web-2/, /web-10/]);
  await page.getByRole('button', { name: 'Cell', exact: true }).click();
  await expect(rows(page)).toHaveText([/web-2/, /web-10/, /zed/]);
  await page.getByRole('button', { name: 'Cell', exact: true }).click();
  await page.getByLabel('Filter cells').fill('name:web-*');
  await page.reload();
  await expect(rows(page)).toHaveText([/web-10/, /web-2/]);
  await page.goBack();
  await expect(rows(page)).toHaveCount(3);
});

test('Back returns to the row that was opened', async ({ page, server, open }) => {
  for (let n = 0; n < 100; n++) run(server, `job-${n}`);
  await open('/cells?sort=name');
  await expect(row(page, 'job-0 ')).toBeVisible();
  await page.getByRole('grid').press('End');
  await expect(page.locator('[data-active]')).toContainText('job-99');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Cells job-99' })).toBeVisible();
  await page.goBack();
  await expect(row(page, 'job-99')).toBeInViewport();
  await page.keyboard.press('ArrowUp');
  await expect(page.locator('[data-active]')).toContainText('job-98');
});

test('Tab skips the links in rows, and a row shows its buttons under the pointer', async ({
  page,
  server,
  open,
}) => {
  run(server, 'one');
  await open('/cells');
  const copy = page.getByRole('button', { name: 'Copy id' });
  await expect(row(page, 'one').getByRole('link', { name: 'one' })).toHaveAttribute('tabindex', '-1');
  await expect(copy).toBeHidden();
  await row(page, 'one').hover();
  await expect(copy).toBeVisible();
  await expect(copy).toHaveAttribute('tabindex', '-1');
});

test('rows do not move under the pointer', async ({ page, server, open }) => {
  run(server, 'calm');
  await open('/cells');
  await row(page, 'calm').hover();
  await expect(page.getByRole('img', { name: /keep their places/ })).toBeVisible();
  run(server, 'trouble', { exitCode: 1 });
  await expect(rows(page)).toHaveText([/calm/, /trouble/]);
  await page.mouse.move(0, 0);
  await expect(rows(page)).toHaveText([/trouble/, /calm/]);
});

test('scrolling away pauses, and the count of new events leads back', async ({ page, server, open }) => {
  notes(server, 300);
  await open('/events');
  await expectMatches(page, 300);
  await page.getByRole('grid').evaluate((grid) => grid.scrollTo(0, 3200));
  const read = row(page, /\D200$/);
  await expect(read).toBeInViewport();
  const place = await read.boundingBox();
  notes(server, 5);
  await expectMatches(page, 305);
  expect(await read.boundingBox()).toEqual(place);
  await page.getByRole('button', { name: '5 new events' }).click();
  await expect(rows(page).first()).toContainText(/305$/);
  await expect(page.getByRole('button', { name: 'Pause' })).toBeVisible();
});

test('the filter completes fields and values, and points at a mistake', async ({ page, server, open }) => {
  run(server, 'build-7', { exitCode: 2 });
  run(server, 'lint');
  await open('/events');
  await expect(rows(page).first()).toBeVisible();
  await page.keyboard.type('/cel');
  await page.getByRole('option', { name: 'cell:', exact: true }).click();
  await page.keyboard.type('bu');
  await expect(page.getByRole('option')).toHaveText(['build-7']);
  await page.keyboard.press('Tab');
  await page.keyboard.type('is:failure');
  await expectMatches(page, 2);
  await page.keyboard.type(' seq:>x');
  await expect(page.getByRole('alert')).toContainText('A number');
  await expect(page.locator('mark')).toHaveText('>x');
});

test('the keyboard opens an event, and a value in it filters', async ({ page, server, open }) => {
  server.publish('{"type":"a","data":{"big":18446744073709551615,"odd key":"x y"}}');
  server.publish({ type: 'b' });
  await open('/events');
  await expectMatches(page, 2);
  for (const key of ['j', 'Enter']) await page.keyboard.press(key);
  const inspector = page.getByRole('complementary');
  await expect(inspector).toContainText('Event #2');
  await page.keyboard.press('j');
  await expect(inspector).toContainText('18446744073709551615');
  await inspector.getByRole('button', { name: '"x y"' }).click();
  await expect(page.getByLabel('Filter events')).toHaveValue('"data.odd key":"x y"');
  await expectMatches(page, 1);
  await page.keyboard.press('Escape');
  await expect(inspector).toHaveCount(0);
});

test.describe('in Tokyo', () => {
  test.use({ timezoneId: 'Asia/Tokyo' });

  test('the histogram narrows the time, and one switch moves every time', async ({ page, server, open }) => {
    for (let minute = 10; minute < 50; minute++)
      server.publish({ type: 't', time: `2020-05-01T08:${minute}:00Z` });
    await open('/events');
    const axis = page.locator('.chart-axis');
    await expect(rows(page).first()).toContainText('17:49:00');
    await expect(axis).toContainText('17:10');
    await page.getByRole('button', { name: 'UTC' }).click();
    await page.reload();
    await expect(rows(page).first()).toContainText('08:49:00');
    await expect(axis).toContainText('08:10');

    const { x, y, width } = await page.locator('.chart-plot').boundingBox();
    await page.mouse.move(x + 2, y + 9);
    await expect(page.locator('.chart .tooltip')).toContainText('08:10');
    await page.mouse.down();
    await page.mouse.move(x + width * 0.245, y + 9);
    await page.mouse.up();
    await expect(page.getByLabel('Filter events')).toHaveValue(
      'time:>=2020-05-01T08:10:00Z time:<2020-05-01T08:20:00Z',
    );
    await expectMatches(page, 10);
  });
});

test('a million events load, and every row can be reached', async ({ page, server, open }) => {
  test.setTimeout(300_000);
  for (let n = 0; n < 1_000_000; n++) server.publish('0');
  await open('/events');
  await expectMatches(page, 100_000);
  await page.getByRole('button', { name: 'Load all' }).click();
  await expect(page.getByRole('progressbar')).toBeAttached();
  await expect(page.getByText(/window of 1,000,000 events .* is full/)).toBeVisible({ timeout: 240_000 });
  await expectMatches(page, 1_000_000);

  const grid = page.getByRole('grid');
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await expect(row(page, /\D1$/)).toBeInViewport({ ratio: 0.9 });
  await grid.evaluate((element) => element.scrollTo(0, (element.scrollHeight - element.clientHeight) / 2));
  await expect(row(page, /\D500000$/)).toBeInViewport();
  const active = page.locator('[data-active]');
  for (const [key, seq] of [
    ['End', 1],
    ['k', 2],
    ['Home', 1_000_000],
    ['j', 999_999],
  ]) {
    await grid.press(key);
    await expect(active).toContainText(new RegExp(`\\D${seq}$`));
    await expect(active).toBeInViewport({ ratio: 0.9 });
  }

  notes(server, 1);
  await liveAt(page, 1_000_001);
  await expect(page.getByText(/loaded, from #\d{2,}/)).toBeVisible();
});
