import { expect } from '@playwright/test';
import { expectMatches, row, rows, test } from './support/console.ts';

function publish(server, count: number) {
  for (let n = 0; n < count; n++) {
    const data = { cellId: `job-${server.lastSeq() + 1}` };
    server.publish({
      type: 'dev.cellos.events.cell.lifecycle.v1.started',
      time: new Date().toISOString(),
      data,
    });
  }
}

const rowOf = (page, seq: number) => row(page, `job-${seq} `);
const scrollTo = (page, rowCount: number) =>
  page.getByRole('grid').evaluate((grid, top) => grid.scrollTo(0, top), rowCount * 32);
const selection = (page) => page.evaluate(() => String(getSelection()));

async function dragOver(page, from: number, to: number) {
  const [start, end] = [await rowOf(page, from).boundingBox(), await rowOf(page, to).boundingBox()];
  await page.mouse.move(start.x + 18, start.y + 16);
  await page.mouse.down();
  await page.mouse.move(end.x + 400, end.y + 16, { steps: 3 });
  await page.mouse.up();
}

for (const [scrolled, seq] of [
  [100, 195],
  [0, 297],
]) {
  test(`Back finds the row in its place, ${scrolled} rows down a live list`, async ({
    page,
    server,
    open,
  }) => {
    publish(server, 300);
    await open('/events');
    await expectMatches(page, 300);
    await scrollTo(page, scrolled);
    await rowOf(page, seq).hover();
    const place = await rowOf(page, seq).boundingBox();
    await rowOf(page, seq).getByRole('link').first().click();
    await expect(page).toHaveURL(/\/(cells|runs)\//);
    await page.mouse.move(0, 0);
    publish(server, 200);
    await expect(page.locator('[data-seq="500"]')).toBeAttached();
    await page.goBack();
    await expectMatches(page, 500);
    await expect.poll(() => rowOf(page, seq).boundingBox()).toEqual(place);
    await page.getByRole('button', { name: '200 new events' }).click();
    await expect(rows(page).first()).toContainText('job-500 ');
  });
}

test('Back finds a cell in its place, though newer cells sort before it', async ({ page, server, open }) => {
  publish(server, 300);
  await open('/cells');
  await expect(rows(page).first()).toBeVisible();
  await scrollTo(page, 100);
  const read = page.locator('[aria-rowindex="105"]');
  const link = read.getByRole('link').first();
  const name = await link.innerText();
  await link.click();
  await expect(page).toHaveURL(new RegExp(`/cells/${name}`));
  publish(server, 200);
  await expect(page.locator('[data-seq="500"]')).toBeAttached();
  await page.goBack();
  await expect(page.getByRole('grid')).toHaveAttribute('aria-rowcount', '501');
  await expect(link).toHaveText(name);
  await expect(read).toBeInViewport();
});

test('Back from a filter returns to the place in the whole list', async ({ page, server, open }) => {
  publish(server, 300);
  await open('/events');
  await expectMatches(page, 300);
  await scrollTo(page, 100);
  await expect(rowOf(page, 195)).toBeInViewport();
  await page.getByLabel('Filter events').fill('cell:job-7');
  await expectMatches(page, 1);
  publish(server, 200);
  await expect(page.locator('[data-seq="500"]')).toBeAttached();
  await page.goBack();
  await expect(rowOf(page, 195)).toBeInViewport();
});

test('selected text, and the row that is open, stay while events come', async ({ page, server, open }) => {
  publish(server, 50);
  await open('/events');
  await dragOver(page, 49, 47);
  await page.mouse.move(0, 0);
  const selected = await selection(page);
  publish(server, 100);
  await expectMatches(page, 150);
  expect([await selection(page), selected]).toEqual([selected, expect.stringContaining('job-48')]);
  await page.getByRole('button', { name: '100 new events' }).click();

  await rowOf(page, 148).getByText('started').first().click();
  await expect(page.getByRole('heading', { name: 'Event #148' })).toBeVisible();
  await page.mouse.move(0, 0);
  publish(server, 100);
  await expectMatches(page, 250);
  await expect(rowOf(page, 148)).toBeInViewport();
  await page.keyboard.press('Escape');
  await expect(rows(page).first()).toContainText('job-250 ');
});

test('a copy across a scroll has every row, one to a line', async ({ page, context, server, open }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  publish(server, 300);
  await open('/events');
  await dragOver(page, 300, 299);
  await scrollTo(page, 55);
  await rowOf(page, 241).click({ modifiers: ['Shift'], position: { x: 400, y: 16 } });
  await scrollTo(page, 200);
  await expect(rowOf(page, 95)).toBeInViewport();
  await page.keyboard.press('ControlOrMeta+c');
  const lines = (await page.evaluate(() => navigator.clipboard.readText())).split('\n');
  expect(lines.map((line) => Number(line.split('\t').at(-1)))).toEqual(
    Array.from({ length: 60 }, (_, at) => 300 - at),
  );
});

test('keys work with AltGr and in Cyrillic, and an input method keeps its Enter', async ({
  page,
  server,
  open,
}) => {
  publish(server, 5);
  await open('/events');
  await expect(rows(page)).toHaveCount(5);
  const body = page.locator('body');
  await body.dispatchEvent('keydown', { key: 'о', code: 'KeyJ' });
  await expect(page.locator('[data-active]')).toContainText('job-5 ');
  await body.dispatchEvent('keydown', { key: '[', code: 'Digit8', ctrlKey: true, altKey: true });
  await expect(page).toHaveURL(/at=4/);
  const box = page.getByLabel('Filter events');
  await box.focus();
  await box.dispatchEvent('keydown', { key: 'Enter', isComposing: true });
  await expect(box).toBeFocused();
});
