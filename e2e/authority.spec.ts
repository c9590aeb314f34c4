import { expect, type Page } from '@playwright/test';
import { cloudEvent } from '../demo/cloud-event.ts';
import { expectAccessible, expectMatches, liveAt, navigate, test } from './support/console.ts';

const tree = (page: Page) => page.getByRole('table', { name: 'Who delegates to whom' });
const link = (page: Page, name: string) =>
  tree(page)
    .getByRole('row')
    .filter({ has: page.getByText(name, { exact: true }) });
const whoActed = (page: Page) => page.getByRole('region', { name: 'Who acted' });
const started = (more: object) => ({ ...cloudEvent('lifecycle.v1.started', { cellId: 'job' }), ...more });
const by = (path: string) => started({ source: `principal://${path}` });

test('the demo’s chains show their findings, and each count opens that many events', async ({
  page,
  openDemo,
}) => {
  await openDemo('/authority');
  await expect(link(page, 'autofix')).toContainText('its authoriser lacks tool:apply');
  await expect(link(page, 'bob')).not.toContainText('scope too wide');
  await expect(page.getByRole('table', { name: 'Malformed' })).toContainText('the delegate id is missing');
  await expect(page.getByRole('link', { name: /prod-db-shell was refused/ })).toBeVisible();
  await expect(page.getByRole('main')).not.toContainText('carol@');
  await expectAccessible(page);
  for (const name of [/^\d+ events$/, /started runs$/, /refused spec$/]) {
    await expect(page.getByText(/loaded events/)).toBeVisible();
    const count = link(page, 'agent-7').getByRole('link', { name });
    const shown = Number(await count.textContent());
    await count.press('Enter');
    await expectMatches(page, shown);
    await page.goBack();
  }
});

test('it is live, obeys the filter and the moment, and explains a fleet with no principals', async ({
  page,
  server,
  open,
}) => {
  await open('/authority');
  await expect(page.getByText('No events yet')).toBeVisible();
  server.publish(started({}));
  await expect(page.getByText('None of these events names a principal')).toBeVisible();
  await expectAccessible(page);
  server.publish(by('operator/zoe'));
  await link(page, 'zoe').hover();
  await liveAt(page, server.publish(by('platform/autoscaler')));
  await expect(tree(page).getByRole('rowheader')).toHaveText([/zoe/, /1 new row will join/]);
  await page.mouse.move(0, 0);
  await expect(tree(page).getByRole('rowheader')).toHaveText([/autoscaler/, /zoe/]);
  for (const [address, name] of [
    ['?q=-is:human', /autoscaler/],
    ['?at=2', /zoe/],
  ]) {
    await navigate(page, `/authority${address}`);
    await expect(tree(page).getByRole('rowheader')).toHaveText([name]);
  }
});

test('the inspector lays out the chain and the claims, masked until asked', async ({
  page,
  server,
  open,
}) => {
  const claims = {
    sub: 'u-1',
    account_type: 'ai_agent',
    dlg_depth: 5,
    name: 'Carol Okafor',
    caps: ['cells.run'],
  };
  server.publish({
    ...by('operator/carol%40example.com/delegate/bot/delegate/fixer?scope=tool:get&scope=tool:apply'),
    authtype: 'service_account',
    authclaims: JSON.stringify(claims),
  });
  server.publish(started({ data: { principal: { id: '<i>x</i>', kind: 'wizard' } } }));
  server.publish(started({}));
  await open('/events?event=1');
  for (const words of [
    'A human operator is at the root',
    'fixer holds tool:apply, which bot does not',
    'claimed, not verified',
    'an AI agent',
    'depth 5 is over the limit',
  ]) {
    await expect(whoActed(page)).toContainText(words);
  }
  await expect(page.locator('body')).not.toContainText(/Okafor|carol/);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Show masked fields' }).click();
  await expect(whoActed(page)).toContainText(/carol@example.com.*Carol Okafor/);

  await navigate(page, '/events?event=2');
  await expect(whoActed(page)).toContainText(/its kind should be .*\{"id":"<i>x<\/i>","kind":"wizard"\}/);
  await navigate(page, '/events?event=3');
  await expect(page.getByRole('heading', { name: 'Event #3' })).toBeVisible();
  await expect(whoActed(page)).toBeHidden();
});

test('long names and deep chains fit, narrow and wide', async ({ page, server, open }) => {
  const long = 'x'.repeat(300);
  const authclaims = JSON.stringify({ [long]: long, sub: long });
  server.publish({ ...by(`operator/${long}/delegate/${long}?scope=${long}`), authclaims });
  server.publish(by(`platform/deep${'/delegate/next'.repeat(20)}`));
  server.publish(by(long));
  await open('/authority');
  for (const width of [390, 2560]) {
    await page.setViewportSize({ width, height: 900 });
    await expect(link(page, 'deep')).toBeVisible();
    await expectAccessible(page);
  }
  // The inspector is at its narrowest here.
  await page.setViewportSize({ width: 1000, height: 900 });
  await navigate(page, '/authority?event=1');
  await expect(whoActed(page)).toBeVisible();
  await expectAccessible(page);
});
