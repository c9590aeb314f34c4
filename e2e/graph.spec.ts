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
