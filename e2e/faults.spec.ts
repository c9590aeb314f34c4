import { expect } from '@playwright/test';
import { expectMatches, indicator, liveAt, navigate, row, rows, signIn, test } from './support/console.ts';
import { startFreezer } from './support/freezer.ts';
import { run } from './support/publish-run.ts';

test('a dropped socket resumes from the last seq, each event once', async ({ page, server, open }) => {
  const [last] = run(server, 'one').slice(-1);
  await open('/events');
  server.dropSockets();
  run(server, 'two');
  await liveAt(page, server.lastSeq());
  await expectMatches(page, server.lastSeq());
  expect(server.requests.filter((path) => path.startsWith('/ws'))).toEqual(
    Array(2).fill(`/ws/events?since=${last}`),
  );
});

for (const isEarly of [true, false]) {
  test(`a link that hangs ${isEarly ? 'while the page connects' : 'later'} is not live, and recovers`, async ({
    page,
    server,
    launch,
  }) => {
    const proxy = await launch({ server: server.url, token: server.token });
    const tunnel = await startFreezer(proxy.port);
    const askedForCells = new Promise<void>((resolve) => {
      const onAsked = (route) => {
        if (isEarly) tunnel.freeze();
        resolve();
        return route.continue();
      };
      void page.context().route('**/v1/cells*', onAsked, { times: 1 });
    });
    await signIn(page, proxy.link.replace(`:${proxy.port}`, `:${tunnel.port}`), '/cells');
    await askedForCells;
    if (!isEarly) await liveAt(page, 0);
    tunnel.freeze();
    run(server, 'meanwhile');
    await expect(page.getByText('The connection may have hung')).toBeVisible();
    if (!isEarly) await expect(page.getByText('What you see is stale')).toBeVisible();
    // The cells may be asked for before the page has ever been live.
    const waiting = isEarly ? /^(re)?connecting$/ : 'reconnecting';
    await expect(indicator(page)).toHaveAttribute('data-connection', waiting);
    tunnel.thaw();
    await expect(row(page, 'meanwhile')).toContainText('succeeded');
    await liveAt(page, server.lastSeq());
    await tunnel.close();
  });
}

test('connections that die for good while the page connects are replaced', async ({
  page,
  server,
  launch,
}) => {
  const proxy = await launch({ server: server.url, token: server.token });
  const tunnel = await startFreezer(proxy.port);
  const died = new Promise((resolve) => {
    page.on('request', (request) => request.url().includes('/v1/cells') && resolve(undefined));
  }).then(tunnel.freezeOpen);
  await signIn(page, proxy.link.replace(`:${proxy.port}`, `:${tunnel.port}`), '/cells');
  await died;
  run(server, 'meanwhile');
  await expect(row(page, 'meanwhile')).toContainText('succeeded', { timeout: 60_000 });
  await expect(indicator(page)).toHaveAttribute('data-history', 'loaded', { timeout: 60_000 });
  await navigate(page, '/timeline');
  await expect(page.getByRole('heading', { name: 'Timeline', exact: true })).toBeVisible();
  await tunnel.close();
});

test('a link that hangs behind the proxy is not live, and recovers', async ({ page, server, launch }) => {
  const link = await startFreezer(Number(new URL(server.url).port));
  await signIn(page, (await launch({ server: `http://127.0.0.1:${link.port}`, token: server.token })).link);
  await liveAt(page, 0);
  link.freeze();
  run(server, 'meanwhile');
  await expect(indicator(page)).toHaveAttribute('data-connection', 'reconnecting', { timeout: 60_000 });
  link.thaw();
  await liveAt(page, server.lastSeq());
  await link.close();
});

test('bad frames are counted, and spoil nothing', async ({ page, server, open }) => {
  server.publish({ type: 'first' });
  await open('/events');
  for (const frame of ['{"seq":', Buffer.from([0xff, 0]), '{"error":"no"}', 'a\x1eb'])
    server.sendFrame(frame);
  server.sendFrame('{"seq":1,"event":{"type":"first"}}');
  server.publish({ type: 'second' });
  await liveAt(page, 2);
  await expect(indicator(page)).toContainText('4 unreadable frames');
  await expect(rows(page)).toHaveText([/second/, /first/]);
});

test('a jump is filled, and what cannot be had is a marked gap', async ({ page, server, open }) => {
  server.publish({ type: 'first' });
  await open('/events');
  server.publishUnstreamed({ type: 'unstreamed' });
  server.publish({ type: 'third' });
  await liveAt(page, 3);
  await expect(row(page, 'unstreamed')).toBeVisible();
  await expect(indicator(page)).toHaveAttribute('data-gaps', '0');

  server.requests.length = 0;
  server.skipSeqs(3);
  server.publish({ type: 'after' });
  await liveAt(page, 7);
  await expect(indicator(page)).toHaveAttribute('data-gaps', '1');
  await expect(row(page, 'after')).toContainText('gap: 3 missing');
  await expect(page.getByText('#4 to #6 could not be fetched')).toBeVisible();
  expect(server.requests).toContain('/v1/cells');
});

test('a recreated stream that has passed the cursor is not mixed with the old', async ({
  page,
  server,
  open,
}) => {
  run(server, 'old', { ending: 'running' });
  await open('/cells');
  server.recreateStream();
  for (const id of ['new-1', 'new-2']) run(server, id);
  await expect(page.getByText('The server has a new event stream')).toBeVisible();
  await liveAt(page, server.lastSeq());
  await expect(rows(page)).toHaveText([/new-/, /new-/]);
  await navigate(page, '/events?q=cell:old');
  await expectMatches(page, 0);
  await page.reload();
  await expect(page.getByText('lists 1 cell or formation with no event in its stream')).toBeVisible();
});

const reply = (status: number, contentType: string, body: string) => (server) => {
  server.answerWith({ status, contentType, body });
  server.dropSockets();
};
const answerAgain = (server) => server.answerWith(undefined);

for (const [cause, cure, begin, end] of [
  ['The server is unreachable', /127\.0\.0\.1.*stale/, (server) => server.stop(), (server) => server.start()],
  [
    'cannot reach its broker',
    /nats-server/,
    (server) => server.loseBroker(),
    (server) => server.regainBroker(),
  ],
  ['refused the API token', /CELLCTL_TOKEN/, reply(401, 'application/problem+json', '{}'), answerAgain],
  ['with an HTML page', /login page/, reply(200, 'text/html', '<h1>Log in</h1>'), answerAgain],
  [
    'with error 500',
    /It says: disk full/,
    reply(500, 'application/json', '{"detail":"disk full"}'),
    answerAgain,
  ],
] as const) {
  test(`"${cause}" is shown at start and later, and recovers`, async ({ page, server, launch }) => {
    run(server, 'kept');
    await begin(server);
    await signIn(page, (await launch({ server: server.url, token: server.token })).link, '/cells');
    await expect(page.getByText(cause)).toBeVisible();
    await expect(indicator(page)).toHaveAttribute('data-connection', 'connecting');
    await end(server);
    await liveAt(page, server.lastSeq());

    await begin(server);
    await expect(page.getByText(cause)).toBeVisible();
    await expect(page.getByText(cure)).toContainText(/stale: as of .* ago/);
    await expect(indicator(page)).toHaveAttribute('data-connection', 'reconnecting');
    await expect(row(page, 'kept')).toContainText('succeeded');
    await end(server);
    await liveAt(page, server.lastSeq());
    await expect(page.getByText(cause)).toHaveCount(0);
  });
}

test('odd events are shown as text, and no view breaks', async ({ page, server, open }) => {
  const names = [
    '__proto__',
    'constructor',
    '<img src=x onerror=alert(1)>',
    'a\u0007b\u202ec',
    'a/b%2F?#',
    '..',
    'x'.repeat(5000),
  ];
  const type = 'dev.cellos.events.cell.lifecycle.v1.destroyed';
  for (const name of names) run(server, name, { exitCode: 1, argv: [name] });
  const lastRunSeq = server.lastSeq();
  server.createFormation({ name: names[2], coordinator: '__proto__', members: names.map((id) => ({ id })) });
  const odd = [
    { type },
    { type, time: 'yesterday', data: { cellId: 7, outcome: {}, reason: [] } },
    { type, time: 17, source: {}, data: { cellId: 'redacted', outcome: '[redacted]', reason: '[redacted]' } },
    { type: 'big', data: { text: 'a b '.repeat(250_000) } },
    `{"type":"deep","data":${'{"a":['.repeat(20_000)}1${']}'.repeat(20_000)}}`,
    '{"type":"__proto__","__proto__":{"polluted":1},"data":{"__proto__":{"cellId":"no"}}}',
    { type: 'dev.cellos.events.signed_envelope.v1', data: 5 },
    { type: 'dev.cellos.events.cell.constructor', time: '9999-12-31T23:59:59Z' },
    '[1]',
    'null',
  ].map(server.publish);
  await open('/cells');
  await expect(rows(page)).toHaveCount(names.length + 1);
  await expect(row(page, 'failed <img src=x')).toBeVisible();
  await expect(row(page, 'a\\u{7}b\\u{202e}c')).toBeVisible();
  await expect(row(page, 'redacted').first()).toContainText('ended; result not given');
  await navigate(page, '/cells?q=state:destroyed+redacted');
  await expect(rows(page)).toHaveText([/ended; result not given/]);

  for (let at = 0; at < names.length; at++) {
    await navigate(page, '/cells?q=exit:1&sort=name');
    await expect(rows(page)).toHaveCount(names.length);
    await rows(page).nth(at).getByRole('gridcell').first().click();
    await expect(page.getByText('The command exited with code 1')).toBeVisible();
  }
  for (const seq of odd) {
    await navigate(page, `/events?event=${seq}`);
    await expect(page.getByRole('complementary')).toContainText(new RegExp(`Event #${seq}\\D.*JSON`));
  }
  for (const [path, shown] of [
    ['/', 'Needs attention'],
    [`/formations/${encodeURIComponent(names[2])}`, 'Who authorises whom'],
    // The run of the cell with the longest name.
    [`/runs/${lastRunSeq}`, 'Verdict'],
    ['/timeline', 'Timeline'],
    ['/authority', 'Authority'],
    ['/secrets', 'Secrets'],
    ['/network', 'Network'],
  ]) {
    await navigate(page, path);
    await expect(page.getByRole('heading', { name: shown, exact: true })).toBeVisible();
    await liveAt(page, server.publish({ type: 'tick' }));
    await expect(page.getByText('This view failed')).toHaveCount(0);
  }
  await expect(page.locator('img')).toHaveCount(0);
});

test('a view that throws takes only itself down', async ({ page, server, open }) => {
  run(server, 'a');
  // The engine is asked a question that it does not know, in place of the cell's.
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.argumentList?.[0]?.value === 'cell') message.argumentList[0].value = 'broken';
      postMessage.call(this, message, ...rest);
    };
  });
  await open('/cells');
  await row(page, 'a').click();
  await expect(page.getByText('This view failed')).toBeVisible();
  await liveAt(page, server.publish({ type: 'tick' }));
  await page.getByRole('link', { name: 'Events', exact: true }).click();
  await expect(row(page, 'tick')).toBeVisible();
});
