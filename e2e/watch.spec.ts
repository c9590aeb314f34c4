import { expect } from '@playwright/test';
import { expectAccessible, navigate, test } from './support/console.ts';
import { run } from './support/publish-run.ts';

/** A headless browser has no desktop, so this stands in for it. */
function recordNotifications() {
  window.notices = [];
  window.Notification = class {
    static permission = sessionStorage.getItem('permission') ?? 'default';
    static async requestPermission() {
      sessionStorage.setItem('permission', 'granted');
      Notification.permission = 'granted';
    }
    constructor(title, { body }) {
      window.notices.push(Object.assign(this, { title, body }));
    }
    close() {}
  };
}

test('a watch outlasts other views, a reload and a hidden tab, and a flood is one notice', async ({
  page,
  server,
  open,
}) => {
  await page.addInitScript(recordNotifications);
  const notices = () => page.evaluate(() => window.notices.map(({ title, body }) => `${title}\n${body}`));
  const watches = page.getByRole('list', { name: 'Watches' });
  run(server, 'old', { exitCode: 1 });
  await open('/runs?q=state:failed');
  const button = page.getByRole('button', { name: 'Watch', exact: true });
  await expect(button).toBeVisible();
  expect(await page.evaluate(() => Notification.permission)).toBe('default');
  await button.click();
  await expect(page).toHaveURL(/watch=1/);
  await expect(page.getByText('Notifications need this tab to stay open')).toBeVisible();
  await expectAccessible(page);

  await navigate(page, '/cells');
  await page.reload();
  await expect(watches).toContainText('0 new');
  await page.evaluate(() => Object.defineProperty(document, 'hidden', { value: true, configurable: true }));
  run(server, 'fine');
  for (let n = 0; n < 49; n++) run(server, `job-${n}`, { exitCode: 2 });
  run(server, '<b>token=hunter2', { exitCode: 3 });
  await expect
    .poll(notices, { timeout: 10_000 })
    .toEqual([
      [
        'CellOS: 50 new runs for state:failed',
        '‹b›token=••••••: failed, exit 3',
        'job-48: failed, exit 2',
        'job-47: failed, exit 2',
        'and 47 more',
      ].join('\n'),
    ]);
  await page.evaluate(() => window.notices[0].onclick());
  await expect(page).toHaveURL(/\/runs\?q=state:failed&watch=1$/);
  await page.getByRole('button', { name: /Stop watching/ }).click();
  await expect(watches).toHaveCount(0);
  await expect(page).toHaveURL(/\/runs\?q=state:failed$/);
});

test('a watch in the address asks for no permission, and counts what an outage held back', async ({
  page,
  server,
  open,
}) => {
  await page.addInitScript(recordNotifications);
  run(server, 'old');
  await open('/events?q=type:destroyed&watch=1');
  const watches = page.getByRole('list', { name: 'Watches' });
  await expect(watches).toContainText('0 new');
  await expect(page.getByRole('button', { name: 'Allow notifications' })).toBeVisible();
  await server.stop();
  await expect(page.getByText('Watching is paused until the console is live')).toBeVisible();
  run(server, 'meanwhile');
  await server.start();
  await expect(watches).toContainText('1 new');
  expect(await page.evaluate(() => Notification.permission)).toBe('default');
});
