import { expect } from '@playwright/test';
import { expectAccessible, navigate, rows, test } from './support/console.ts';

test.describe('at 200% zoom', () => {
  test.use({ viewport: { width: 683, height: 325 } });

  test('every view shows its content without a scroll', async ({ page, openDemo }) => {
    await openDemo();
    for (const address of [
      '/events',
      '/events?event=900',
      '/cells',
      '/runs',
      '/formations',
      '/network',
      '/secrets',
    ]) {
      await navigate(page, address);
      await expect(rows(page).nth(1), address).toBeInViewport({ ratio: 0.9 });
    }
    for (const address of ['/', '/timeline', '/authority', '/manifest', '/events']) {
      await navigate(page, address);
      await expect(page.locator('main :is(.card, .chart, canvas, textarea)').first(), address).toBeAttached();
      const { height } = await page.getByRole('main').boundingBox();
      expect(height, address).toBeGreaterThan(230);
    }
    await expect(page.getByLabel('Filter events')).toBeInViewport({ ratio: 1 });
    await page.locator('main .chart').scrollIntoViewIfNeeded();
    await expect(page.locator('main .chart')).toBeInViewport({ ratio: 0.9 });
    await expectAccessible(page);
  });
});

for (const width of [390, 800, 1440]) {
  test(`at ${width} pixels a date is on one line, and whole`, async ({ page, server, open }) => {
    await page.setViewportSize({ width, height: 700 });
    server.publish({ type: 't', time: '2020-10-28T20:48:08.888Z' });
    await open('/events');
    const time = await rows(page).locator('time').boundingBox();
    const cell = await page.getByRole('gridcell').first().boundingBox();
    expect(time.height).toBeLessThan(20);
    expect(time.width).toBeLessThanOrEqual(cell.width);
  });
}
