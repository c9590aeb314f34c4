import { expect, type Page } from '@playwright/test';
import { cloudEvent } from '../demo/cloud-event.ts';
import { type Run, runEvents } from '../demo/events.ts';
import { expectAccessible, liveAt, navigate, test } from './support/console.ts';
import type { FaultyServer } from './support/faulty-server.ts';

const MINUTE = 60_000;
const chart = (page: Page) => page.getByRole('application', { name: 'Runs over time' });
const plot = (page: Page) => page.locator('.timeline-plot canvas');
const said = (page: Page) => chart(page).getByRole('status');
const groups = (page: Page) => page.locator('.timeline-group .clipped');
const follow = (page: Page) => page.getByRole('button', { name: 'Follow' });

function publish(server: FaultyServer, minutesAgo: number, run: Run) {
  for (const event of runEvents({ at: Date.now() - minutesAgo * MINUTE, ...run })) server.publish(event);
  return server.lastSeq();
}

async function inFirstLane(page: Page) {
  const box = await plot(page).boundingBox();
  return { x: box.x + box.width / 2, y: box.y + 12 };
}

test('an empty timeline says how to start, and fills as runs arrive', async ({ page, server, open }) => {
  await open('/timeline');
  await expect(page.getByText('No runs yet')).toBeVisible();
  await expectAccessible(page);
  server.createFormation({ name: 'shop', coordinator: 'api', members: [{ id: 'api' }] });
  publish(server, 5, { cellId: 'api', ending: 'running' });
  publish(server, 4, { cellId: 'stray' });
  await expect(groups(page)).toHaveText(['shop', 'stray']);
  await page.getByRole('button', { name: 'By spec' }).click();
  await expect(groups(page)).toHaveText(['api', 'stray']);
  await navigate(page, '/timeline?q=name:nothing');
  await expect(page.getByText('No runs match')).toBeVisible();
});

test('a bar tells of its run, holds its lane under the pointer, and opens it', async ({
  page,
  server,
  open,
}) => {
  publish(server, 10, { cellId: 'web', ending: 'running' });
  await open('/timeline?by=spec');
  const { x, y } = await inFirstLane(page);
  await page.mouse.move(x, y);
  await expect(page.locator('.timeline-tip')).toContainText(/web.*running/);
  await liveAt(page, publish(server, 5, { cellId: 'broken', exitCode: 2 }));
  await expect(groups(page)).toHaveText(['web', 'broken']);
  await page.mouse.move(0, 0);
  await expect(groups(page)).toHaveText(['broken', 'web']);
  await page.mouse.click(x, y + 24);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(/web #1$/);
});

test('the keyboard reaches every run, also in a folded group and out of view', async ({
  page,
  server,
  open,
}) => {
  publish(server, 30, { cellId: 'build', runId: 'first', exitCode: 2 });
  publish(server, 20, { cellId: 'build', runId: 'second' });
  for (let at = 0; at < 80; at++)
    publish(server, 10, { cellId: `w-${at}`, specId: 'wide', ending: 'running' });
  await open('/timeline?by=spec');
  await expect(page.getByRole('button', { name: 'Unfold 68' })).toBeVisible();
  await page.keyboard.press('j');
  await expect(said(page)).toContainText(/^build\. failed\. exit 2\. Started .* first/);
  await page.keyboard.press('ArrowRight');
  await expect(said(page)).toContainText(/^build\. succeeded.* second/);
  await page.keyboard.press('ArrowDown');
  await expect(said(page)).toContainText('w-0. running');
  await page.keyboard.press('Space');
  await expect(page.getByRole('button', { name: 'Unfold 68' })).toBeHidden();
  for (let press = 0; press < 6; press++) await page.keyboard.press('PageDown');
  await expect(said(page)).toContainText('w-79. running');
  await expect(page.locator('.timeline-ring')).toBeInViewport();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('w-79 #');
});

test('it follows until it is dragged, and the address keeps the window', async ({ page, server, open }) => {
  publish(server, 60, { cellId: 'web', ending: 'running' });
  await open('/timeline');
  const { x, y } = await inFirstLane(page);
  await page.getByRole('button', { name: 'Zoom in' }).click();
  await expect(page).toHaveURL(/\?span=\d+$/);
  await expect(follow(page)).toBeDisabled();
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 300, y, { steps: 3 });
  await page.mouse.up();
  await expect(page).toHaveURL(/\/timeline\?span=\d+&end=\d+$/);
  const ticks = await page.locator('.timeline-axis time').allTextContents();
  await page.reload();
  await expect(page.locator('.timeline-axis time')).toHaveText(ticks);
  await follow(page).click();
  await expect(page).toHaveURL(/\?span=\d+$/);
});

test('at an earlier event, a run that has since failed is still running', async ({ page, server, open }) => {
  const events = runEvents({ cellId: 'job', at: Date.now() - MINUTE, exitCode: 1 });
  for (const event of events) server.publish(event);
  await open(`/timeline?at=${events.findIndex(({ type }) => type.endsWith('.started')) + 1}`);
  await expect(plot(page)).toBeVisible();
  await page.keyboard.press('j');
  await expect(said(page)).toContainText('job. running');
});

test.describe('far from Greenwich', () => {
  test.use({ timezoneId: 'Asia/Kolkata' });

  test('a file’s axis and runs follow the zone switch', async ({ page, open }) => {
    const events = runEvents({ cellId: 'old', at: Date.parse('2020-03-01T10:00Z'), durationMs: 20 * MINUTE });
    const buffer = Buffer.from(events.map((event) => JSON.stringify(event)).join('\n'));
    await open('/events');
    await page
      .locator('input[type=file]')
      .first()
      .setInputFiles({ name: 'old.jsonl', mimeType: 'text/plain', buffer });
    await expect(page.locator('[data-connection="file"]')).toBeAttached();
    await navigate(page, '/timeline');
    for (const [zone, hour] of [
      ['Local', '15:3'],
      ['UTC', '10:0'],
    ]) {
      await page.getByRole('button', { name: zone, exact: true }).click();
      await expect(page.locator('.timeline-axis')).toContainText(`2020-03-01 ${hour}`);
      await page.keyboard.press('j');
      await expect(said(page)).toContainText(`Started 2020-03-01 ${hour}`);
    }
  });
});

test('runs that are too dense to tell apart are one bar, which zooms in', async ({ page, server, open }) => {
  for (let n = 0; n < 2000; n++) {
    const at = Date.now() - MINUTE + n * 20;
    server.publish(cloudEvent('lifecycle.v1.started', { cellId: 'busy' }, at));
    server.publish(cloudEvent('lifecycle.v1.destroyed', { cellId: 'busy', outcome: 'succeeded' }, at + 5));
  }
  await open('/timeline');
  await expect(page.locator('.timeline-group')).toHaveText('busy2,000');
  await page.keyboard.press('j');
  await expect(said(page)).toContainText(/^[\d,]+ runs, succeeded/);
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/span=/);
});

test('it is accessible, narrow and wide, with very long names', async ({ page, server, open }) => {
  publish(server, 9, { cellId: `<b>${'long-'.repeat(80)}`, exitCode: 1 });
  for (let at = 0; at < 14; at++)
    publish(server, 5, { cellId: `w-${at}`, specId: 'wide', ending: 'running' });
  await open('/timeline?by=spec');
  await expect(plot(page)).toBeVisible();
  await page.keyboard.press('j');
  for (const width of [390, 2560]) {
    await page.setViewportSize({ width, height: 900 });
    await expect(page.locator('.timeline-tip')).toBeInViewport({ ratio: 1 });
    await expectAccessible(page);
  }
});
