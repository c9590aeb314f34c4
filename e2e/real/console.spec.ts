import { readFileSync } from 'node:fs';
import { expect, mergeTests } from '@playwright/test';
import { LongStream } from '../../web/src/engine/testing/long-stream.ts';
import {
  test as consoleTest,
  expectMatches,
  indicator,
  liveAt,
  navigate,
  row,
  rows,
  signIn,
} from '../support/console.ts';
import { test as realTest } from './test.ts';

const test = mergeTests(consoleTest, realTest).extend({
  async watch({ page, stack, launch }, use) {
    await use(async (address: string, token = stack.token) =>
      signIn(page, (await launch({ server: stack.url, token })).link, address),
    );
  },
});

const SHOP = {
  name: 'shop',
  coordinator: 'lead',
  members: [{ id: 'lead' }, { id: 'db', authorizedBy: 'lead' }],
};
const note = (name: string) => ({ id: crypto.randomUUID(), type: name });
const lastSeq = async (stack) => (await stack.get(`/v1/events?since=${2 ** 52}`)).cursor;

test('formations and cells appear live, and agree with the server', async ({ page, stack, watch }) => {
  await watch('/formations');
  await liveAt(page, 0);
  await expect(page.getByText('server 0.5.4')).toBeVisible();
  const id = await stack.apply(SHOP);
  await expect(row(page, 'shop')).toContainText('pending');
  await stack.setFormationStatus(id, 'running');
  await stack.apply({ ...SHOP, name: 'doomed' });
  await stack.cellctl('delete', 'formation', 'doomed', '--yes');
  await liveAt(page, await lastSeq(stack));
  const { formations } = await stack.get('/v1/formations');
  expect(formations.map(({ status }) => status).sort()).toEqual(['FAILED', 'RUNNING']);
  await expect(rows(page)).toHaveCount(2);
  await expect(row(page, 'shop')).toContainText('running');
  await expect(row(page, 'doomed')).toContainText(/^\s*deleted/);

  await navigate(page, '/cells');
  await stack.runCell({ id: 'lead', argv: ['/bin/true'] });
  await stack.runCell({ id: 'db', argv: ['/bin/sh', '-c', 'exit 3'] });
  await stack.runCell({ id: 'hushed', argv: ['/bin/false'], redacted: true });
  await stack.runCell({ id: 'sealed', argv: ['/bin/true'], signed: true });
  await liveAt(page, await lastSeq(stack));
  const cells = await stack.get('/v1/cells');
  expect(cells.map((cell) => cell.id)).toEqual(['db', 'hushed', 'lead']);
  for (const cell of cells)
    await expect(row(page, ` ${cell.id} `)).toContainText(
      `${cell.outcome} ${cell.id} exit ${cell.exit_code}`,
    );
  // The server does not unwrap signed events, so only the console knows this one.
  await expect(row(page, 'sealed')).toContainText('succeeded');
  await expect(rows(page)).toHaveCount(4);

  await navigate(page, '/cells/sealed');
  await expect(page.getByText('signature not checked').first()).toBeVisible();
  await expect(page.getByText('no boot digests and no applied network rules')).toBeVisible();
  await navigate(page, '/formations/shop');
  await expect(page.getByRole('list', { name: 'Members' }).getByRole('listitem')).toHaveText([
    /lead.*succeeded/,
    /db.*failed/,
  ]);
  await navigate(page, '/formations/doomed');
  await expect(page.getByRole('list', { name: 'Members' }).getByRole('listitem')).toHaveText([
    /lead.*no run seen/,
    /db.*no run seen/,
  ]);

  await navigate(page, '/events');
  await page.locator('input[type=file]').setInputFiles(stack.jsonlPath);
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  await expectMatches(page, readFileSync(stack.jsonlPath, 'utf8').trim().split('\n').length);
});

test('a server that restarts, or is down at first, loses nothing', async ({ page, stack, watch }) => {
  await stack.apply(SHOP);
  await stack.killServer();
  await watch('/formations/shop');
  await expect(page.getByText('The server is unreachable')).toBeVisible();
  await stack.startServer();
  await expect(page.getByText('The server no longer has the manifest')).toBeVisible();
  await liveAt(page, 1);
  await stack.killServer();
  await expect(page.getByText('What you see is stale')).toBeVisible();
  await stack.publish(note('meanwhile'));
  await stack.startServer();
  await liveAt(page, 2);
  await expect(indicator(page)).toHaveAttribute('data-events', '2');
});

test('a lost broker is noticed, also by a server that starts without it', async ({ page, stack, watch }) => {
  await stack.runCell({ id: 'kept', argv: ['/bin/true'] });
  const seq = await lastSeq(stack);
  await watch('/cells');
  await liveAt(page, seq);
  await stack.killBroker();
  await expect(page.getByText('cannot reach its broker')).toBeVisible();
  await stack.killServer();
  await expect(page.getByText('The server is unreachable')).toBeVisible();
  await stack.startServer();
  await expect(page.getByText('cannot reach its broker')).toBeVisible();
  await expect(row(page, 'kept')).toContainText('succeeded');

  await stack.killServer();
  await stack.startBroker();
  await stack.startServer();
  await liveAt(page, await stack.publish(note('back')));
  await expect(indicator(page)).toHaveAttribute('data-events', String(seq + 1));
  await expect(page.getByText('new event stream')).toHaveCount(0);
});

test('retention and unreadable messages leave marked gaps', async ({ page, stack, watch }) => {
  await stack.publish(note('first'));
  await watch('/events');
  await liveAt(page, 1);
  await expectMatches(page, 1);
  await stack.killServer();
  for (const name of ['lost', 'lost too', 'kept']) await stack.publish(note(name));
  await stack.purge(3);
  await stack.startServer();
  await liveAt(page, 4);
  await stack.publish('not JSON');
  await liveAt(page, await stack.publish(note('last')));
  await expect(rows(page)).toHaveText([/last.*gap: 1 missing/, /kept.*gap: 2 missing/, /first/]);
  await expect(indicator(page)).toHaveAttribute('data-gaps', '2');
});

for (const restarts of [true, false]) {
  test(`a recreated stream is never mixed with the old (server restarts: ${restarts})`, async ({
    page,
    stack,
    watch,
  }) => {
    await stack.runCell({ id: 'old', argv: ['/bin/true'] });
    await watch('/cells');
    await liveAt(page, await lastSeq(stack));
    if (restarts) await stack.killServer();
    await stack.recreateStream();
    for (const id of ['new-1', 'new-2']) await stack.runCell({ id, argv: ['/bin/true'] });
    if (restarts) await stack.startServer();
    await expect(page.getByText('The server has a new event stream')).toBeVisible();
    await liveAt(page, await lastSeq(stack));
    await expect(rows(page)).toHaveText([/succeeded new-2/, /succeeded new-1/]);
    await navigate(page, '/events');
    await expectMatches(page, await lastSeq(stack));
  });
}

test('a refused token is not shown as signed out', async ({ page, watch }) => {
  await watch('/', 'not-the-token');
  await expect(page.getByText('The server refused the API token')).toBeVisible();
  await expect(indicator(page)).toHaveAttribute('data-connection', 'connecting');
});

test('a page that is opened after the stream was recreated follows the new one', async ({
  page,
  stack,
  watch,
}) => {
  for (let n = 0; n < 40; n++) await stack.publish(note('old'));
  await expect.poll(async () => (await stack.get('/v1/formations')).cursor).toBe(40);
  await stack.recreateStream();
  for (let n = 0; n < 10; n++) await stack.publish(note('new'));
  await watch('/events');
  await liveAt(page, 10);
  // A poll of the stream's end would bring only one of these at a time.
  for (let n = 0; n < 15; n++) await liveAt(page, await stack.publish(note('later')));
  await expectMatches(page, 25);
});

test('a full broker is said to be, and the page recovers by itself', async ({
  page,
  stack,
  watch,
  broker,
}) => {
  test.skip(broker.age === 'old', 'It has no limit.');
  await stack.publish(note('first'));
  await stack.limitConsumers(await stack.consumers());
  await watch('/events');
  await expect(page.getByText('The broker is full')).toBeVisible();
  await stack.limitConsumers(1000);
  await liveAt(page, 1);
  await expect(page.getByText('The broker is full')).toHaveCount(0);
});

test.describe('with a relay between the server and its broker', () => {
  test.use({ broker: ({ broker }, use) => use({ ...broker, isRelayed: true }) });

  test('a cut in the middle of a range leaves no gap', async ({ page, stack, watch }) => {
    const stream = new LongStream(6000);
    await stack.fill(stream.length, (index) => stream.textOf(index + 1));
    const cut = (route) => {
      stack.link.cutAfter(1_000_000);
      return route.continue();
    };
    await page.context().route('**/console/events*', cut, { times: 1 });
    await watch('/events');
    await expect(page.locator('[data-connection="live"][data-history="loaded"]')).toBeAttached({
      timeout: 90_000,
    });
    expect(stack.link.isCutDue()).toBe(false);
    await expect(indicator(page)).toHaveAttribute('data-events', '6000');
    await expect(indicator(page)).toHaveAttribute('data-gaps', '0');
  });
});
