import { expect } from '@playwright/test';
import { expectAccessible, expectMatches, indicator, navigate, rows, test } from './support/console.ts';
import { run } from './support/publish-run.ts';

test('the overview groups failures into incidents, a click from their runs', async ({
  page,
  server,
  open,
}) => {
  await open();
  await expect(page.getByText('cellctl apply -f')).toBeVisible();
  run(server, 'fine');
  await expect(page.getByText('Nothing needs attention')).toBeVisible();

  for (let n = 0; n < 37; n++) run(server, `big-${n}`, { ending: 'oom' });
  const stuck = server.createFormation({ name: 'stuck', coordinator: 'a', members: [{ id: 'a' }] });
  server.setFormationStatus(stuck, 'launching', { at: Date.now() - 600_000 });
  await expect(page.getByRole('link', { name: /Formation stuck looks stalled/ })).toBeVisible();
  await expect(page).toHaveTitle(/^\(1\)/);
  const incident = page.getByRole('listitem').filter({ hasText: 'big-* ran out of memory' });
  await expect(incident).toContainText('37 of 37 runs');
  await incident.getByRole('link').first().click();
  await expectMatches(page, 37);
});

test('with events missing, the overview gives no all-clear', async ({ page, server, open }) => {
  const id = server.createFormation({ name: 'shop', coordinator: 'a', members: [{ id: 'a' }] });
  server.setFormationStatus(id, 'degraded');
  server.trim(server.publish({ type: 'kept' }));
  await open();
  await expect(page.getByText('No trouble seen')).toBeVisible();
  await navigate(page, '/formations');
  await expect(rows(page)).toHaveText([/running shop.*phase not known/]);
});

test('with no run in its range, the overview counts the cells', async ({ page, server, open }) => {
  run(server, 'trimmed');
  server.trim(server.publish({ type: 'kept' }));
  await open();
  await page.getByRole('link', { name: '1 succeeded' }).click();
  await expect(rows(page)).toHaveText([/succeeded.*trimmed/]);
});

test('a formation of 1,000 stays readable, and says when its manifest is lost', async ({
  page,
  server,
  open,
}) => {
  const workers = Array.from({ length: 999 }, (_, n) => ({
    id: `w-${n}`,
    authorizedBy: n < 30 ? 'lead' : `w-${n % 30}`,
  }));
  const id = server.createFormation({
    name: "it's-big",
    coordinator: 'lead',
    members: [{ id: 'lead' }, ...workers],
  });
  server.setFormationStatus(id, 'launching');
  run(server, 'w-777', { exitCode: 1 });
  server.setFormationStatus(id, 'failed', { reason: 'a worker died', failedCells: ['w-777'] });
  await open(`/formations/${id}`);
  const members = page.getByRole('list', { name: 'Members' }).getByRole('listitem');
  await expect(members.filter({ hasText: 'w-777' })).toContainText('failed');
  expect(await members.count()).toBeLessThan(25);
  await expect(page.getByText('a worker died. Failed: w-777')).toBeVisible();
  await expect(page.getByText(`cellctl delete formation 'it'\\''s-big'`)).toBeVisible();

  await server.stop();
  await server.start();
  await expect(page.getByText('This is the copy read before it restarted')).toBeVisible();
  await page.reload();
  await expect(page.getByText('It forgets manifests when it restarts')).toBeVisible();
});

test('a cell leads to each run, which shows a forced end, and a lack of isolation', async ({
  page,
  server,
  open,
}) => {
  run(server, 'job', { at: Date.now() - 60_000, stub: true, exitCode: 3, argv: ['sh', '-c', 'exit 3'] });
  await open('/cells/job');
  await expect(page.getByText('no boot digests and no applied network rules')).toBeVisible();
  await expect(page.getByText("sh -c 'exit 3'")).toBeVisible();
  await expect(page.getByText('The command exited with code 3')).toBeVisible();
  run(server, 'job', { ending: 'forced' });
  await expect(page.getByText('passed, of 2 with a result')).toBeVisible();
  await page.getByRole('grid', { name: 'Runs' }).getByText('forced end').click();
  await expect(page.getByText('Forced end: the command never reported an exit')).toBeVisible();
  await expect(page.getByText('Kernel digest reported.')).toBeVisible();
  await expect(page.locator('.waterfall')).toHaveText(/set-up.*command, failed/);
  await expect(rows(page).first()).toContainText('by force');
});

test('the palette finds a cell, a formation and a view, and ? lists the keys', async ({ page, openDemo }) => {
  await openDemo();
  for (const [typed, address] of [
    ['search-shard-2', /\/cells\/search-shard-2$/],
    ['search-index', /\/formations\/[\w-]{36}$/],
    ['Events', /\/events$/],
  ] as const) {
    await page.keyboard.press('Control+k');
    await expect(page.getByRole('dialog').getByRole('combobox')).toBeFocused();
    await page.keyboard.type(typed);
    await expect(page.getByRole('option', { selected: true })).toContainText(typed);
    await expect(page.getByRole('option').last()).toContainText(`Events with ${typed}`);
    await page.keyboard.press('Enter');
    await expect(page).toHaveURL(address);
  }
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog')).toContainText('Next and previous row');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toHaveCount(0);
});

test('a key straight after Esc opens the next dialog', async ({ page, open }) => {
  await open('/cells');
  for (let round = 0; round < 10; round++) {
    await page.keyboard.press('Control+k');
    await expect(page.getByRole('dialog', { name: 'Go to' })).toBeVisible();
    await Promise.all(['Escape', '?'].map((key) => page.keyboard.down(key)));
    await expect(page.getByRole('dialog', { name: 'Keys and filters' })).toBeVisible();
    await page.keyboard.press('Escape');
  }
});

for (const width of [390, 2560]) {
  test(`every view passes axe and fits ${width} pixels, with very long names`, async ({
    page,
    server,
    open,
  }) => {
    test.setTimeout(300_000);
    const long = 'a-very-long-name'.repeat(15);
    await page.setViewportSize({ width, height: 900 });
    await open();
    await expect(page.getByText('No formations or cells yet')).toBeVisible();
    await expectAccessible(page);
    const id = server.createFormation({
      name: long,
      coordinator: long,
      members: [{ id: long }, { id: 'b', authorizedBy: long }],
    });
    run(server, long, { exitCode: 1, stub: true, argv: [long], runId: long });
    run(server, 'b', { ending: 'running' });
    server.skipSeqs(1);
    server.setFormationStatus(id, 'degraded', { reason: long });
    for (const [address, ready] of [
      ['/', '.incident'],
      ['/formations', '.table-entry'],
      [`/formations/${long}`, '.tree'],
      ['/cells', '.table-entry'],
      [`/cells/${long}`, '.waterfall'],
      ['/runs?columns=state,cell,data.argv', '.table-entry'],
      ['/runs/2', '.waterfall'],
      ['/events?event=3', '.json'],
      ['/cells?at=5&changes=1', 'aside li'],
      ['/events?q=(', 'mark'],
      ['/nowhere', '.empty'],
    ]) {
      await navigate(page, address);
      await expect(page.locator(ready).first()).toBeVisible();
      await expectAccessible(page);
    }
    for (const key of ['Control+k', '?']) {
      await page.keyboard.press(key);
      await expect(page.getByRole('dialog')).toBeVisible();
      await expectAccessible(page);
      await page.keyboard.press('Escape');
      await expect(page.getByRole('dialog')).toHaveCount(0);
    }
    await navigate(page, '/');
    await server.stop();
    await expect(page.getByText('The server is unreachable')).toBeVisible();
    await expectAccessible(page);
    await page.context().clearCookies();
    await page.reload();
    await expect(indicator(page)).toHaveAttribute('data-connection', 'signed-out');
    await expectAccessible(page);
  });
}
