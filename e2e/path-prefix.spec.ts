import { expect } from '@playwright/test';
import { test } from './support/console.ts';

test('behind a path prefix, the page says that it must be served at the root', async ({ page, launch }) => {
  const { origin } = await launch({ args: ['--demo'] });
  // As a gateway does that passes on only what is under /console/.
  await page.route('**/*', async (route) => {
    const path = /^\/console(\/.*)/.exec(new URL(route.request().url()).pathname)?.[1];
    await route.fulfill(path ? { response: await route.fetch({ url: origin + path }) } : { status: 404 });
  });
  await page.goto(`${origin}/console/`);
  await expect(page.getByText('must be served at the root')).toBeVisible();
});
