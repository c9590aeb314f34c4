import { expect } from '@playwright/test';
import { expectAccessible, navigate, test } from './support/console.ts';
import { run } from './support/publish-run.ts';

test('the graph of 1,000 follows its cells, unfolds, pans, zooms and leads to a cell', async ({
  page,
  server,
  open,
}) => {
  const workers = Array.from({ length: 999 }, (_, n) => ({
    id: `w-${n}`,
    authorizedBy: n < 30 ? 'lead' : `w-${n % 30}`,
  }));
  server.createFormation({ name: 'big', coordinator: 'lead', members: [{ id: 'lead' }, ...workers] });
  const [before] = run(server, 'lead', { ending: 'running' });
  await open('/formations/big');
  const graph = page.getByRole('figure', { name: 'Graph' });
  await expect(graph.getByRole('link', { name: /lead/ })).toContainText('running');
  run(server, 'w-777', { exitCode: 1 });
  const failed = graph.getByRole('link', { name: /w-777/ });
  await expect(failed).toContainText(/failed.*exit 1/);
  await expect(failed).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);

  await graph.getByRole('button', { name: 'Fold w-27' }).click();
  await page.reload();
  await graph.getByRole('button', { name: /Unfold 32 members under w-27: 1 failing/ }).click();
  const box = await failed.boundingBox();
  await failed.hover();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 - 100, box.y + box.height / 2);
  await page.mouse.up();
  expect((await failed.boundingBox()).x).toBeCloseTo(box.x - 100, -1);
  await graph.getByRole('button', { name: 'Zoom out' }).click();
  expect((await failed.boundingBox()).width).toBeLessThan(box.width);
  await failed.click();
  await expect(page).toHaveURL(/\/cells\/w-777$/);

  await page.setViewportSize({ width: 390, height: 844 });
  await page.goBack();
  await expect(failed).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
  await navigate(page, `/formations/big?at=${before}`);
  await expect(graph.getByRole('link', { name: /lead/ })).toContainText('pending');
  await expect(failed).toHaveCount(0);
});

test('a deleted formation says so, and offers no command to delete it', async ({ page, server, open }) => {
  const id = server.createFormation({ name: 'gone', coordinator: 'a', members: [{ id: 'a' }] });
  server.setFormationStatus(id, 'failed', { reason: 'deleted by operator' });
  await open('/formations/gone');
  await expect(page.getByRole('figure', { name: 'Graph' })).toContainText('deleted');
  await expect(page.getByText('cellctl delete')).toBeHidden();
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test('a swipe on the graph scrolls the page, and a failing member keeps its name', async ({
    page,
    server,
    open,
  }) => {
    const workers = Array.from({ length: 9 }, (_, n) => ({ id: `search-shard-${n}`, authorizedBy: 'lead' }));
    server.createFormation({ name: 'search', coordinator: 'lead', members: [{ id: 'lead' }, ...workers] });
    run(server, 'search-shard-2', { ending: 'oom' });
    await open('/formations/search');
    const name = page.getByRole('list', { name: 'Members' }).getByRole('link', { name: 'search-shard-2' });
    const cutOff = (link: Element) =>
      [link, ...link.children].some((part) => part.scrollWidth > part.clientWidth);
    expect(await name.evaluate(cutOff)).toBe(false);

    const frame = page.locator('.graph-frame');
    const { x, y } = await frame.boundingBox();
    const touch = await page.context().newCDPSession(page);
    const at = (down: number) => [{ x: x + 30, y: y + down }];
    await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: at(300) });
    for (const down of [260, 200, 140, 100])
      await touch.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: at(down) });
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await expect.poll(async () => (await frame.boundingBox()).y).toBeLessThan(y - 100);
  });
});
