import { expect, type Page } from '@playwright/test';
import { Random } from '../demo/fleet/random.ts';
import { indicator, navigate, test } from './support/console.ts';
import type { FaultyServer } from './support/faulty-server.ts';
import { fixturePath } from './support/fixtures.ts';
import { run } from './support/publish-run.ts';

const LISTS = '/runs /events /cells /formations /jobs /pipelines /secrets /network /timeline'.split(' ');
const VIEWS = ['/?range=all', '/authority', '/runs?explain', '/runs?by=job', '/events?by=type', ...LISTS];
/** Of the links that differ only in their values, a page's first few are followed. */
const MOST_OF_A_KIND = 4;
const CRAWL_TIMEOUT_MS = 300_000;

interface Link {
  address: string;
  text: string;
  count: string | undefined;
}

async function visit(page: Page, address: string) {
  // By way of a page with no list, so that no count of the last list can be taken for this one's.
  await navigate(page, '/manifest');
  await expect(page.getByRole('textbox', { name: 'Manifest' })).toBeVisible();
  await navigate(page, address);
  const path = address.split('?')[0];
  const ready =
    LISTS.includes(path) && !address.includes('host=') ? '[data-matches]' : 'main .card, main .empty';
  await expect(page.locator(ready).first(), address).toBeAttached();
  await expect(page.locator('[aria-busy=true]')).toHaveCount(0);
  await expect(page.getByText(/still counting/i)).toHaveCount(0);
}

async function linksOn(page: Page): Promise<Link[]> {
  for (const fold of await page.getByRole('button', { name: /^Show \d+ more/ }).all()) await fold.click();
  for (const summary of await page.locator('.incident summary').all()) await summary.click();
  return page.locator('main a[href]').evaluateAll((anchors: HTMLAnchorElement[]) =>
    anchors.map((a) => ({
      address: a.pathname + a.search,
      text: a.textContent.trim(),
      count: a.dataset.count,
    })),
  );
}

/** Follows each link and button that shows a count, and gives how many it checked. */
async function crawl(page: Page): Promise<number> {
  const [queue, followed] = [[...VIEWS], new Set<string>()];
  const kinds = new Map<string, number>();
  const isAmongFirst = (kind: string, most = MOST_OF_A_KIND): boolean => {
    kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
    return (kinds.get(kind) ?? 0) <= most;
  };
  let checked = 0;
  const expectListed = async (count: string, where: string) => {
    await expect
      .soft(page.locator('[data-matches]'), `${where} → ${page.url()}`)
      .toHaveAttribute('data-matches', count);
    checked++;
  };

  for (const view of queue) {
    await visit(page, view);
    const buttons = page.locator('main button[data-count]');
    const [links, buttonCount] = [await linksOn(page), await buttons.count()];
    for (let index = 0; index < buttonCount; index += Math.ceil(buttonCount / MOST_OF_A_KIND)) {
      await visit(page, view);
      const count = await buttons.nth(index).getAttribute('data-count');
      await buttons.nth(index).click();
      await visit(page, page.url().replace(/^.*?\/\/[^/]+/, ''));
      await expectListed(count, `a button on ${view}`);
    }
    for (const { address, text, count } of links) {
      const [path] = address.split('?');
      const detail = /^\/(jobs|cells|formations|runs)\/|host=/.exec(address)?.[0];
      if (detail && !queue.includes(address) && isAmongFirst(detail, 3)) queue.push(address);
      if (detail || !LISTS.includes(path)) continue;
      // A link that begins with a count must say so, or it would escape this test.
      if (/^[\d,]+ \p{L}/u.test(text) && !address.includes('q=pipeline'))
        expect.soft(count, `“${text}” on ${view}`).toBeDefined();
      const kind = `${view} ${path} ${decodeURIComponent(address).match(/[\w.-]+(?=:)/g)}`;
      if (count === undefined || followed.has(address) || !isAmongFirst(kind)) continue;
      followed.add(address);
      await visit(page, address);
      await expectListed(count, `“${text}” on ${view}`);
    }
  }
  return checked;
}

const AWKWARD = [
  'build',
  'Build',
  'a "b" \\c',
  'test (shard 1)',
  'x*?',
  'İzin OR -y',
  'https://a.b/c?d=1&e',
  '007',
  'ü'.repeat(900),
];

function publishAwkwardFleet(server: FaultyServer) {
  const random = new Random(28);
  const began = Date.now() - 6 * 3_600_000;
  for (let pipeline = 0; pipeline < 14; pipeline++) {
    const [tenantId, branch] = [
      random.pick(['acme', 'Acme']),
      random.pick(['main', 'main', 'fix "x"', 'Fix "X"']),
    ];
    for (const [index, job] of AWKWARD.entries()) {
      const fate = random.fraction();
      run(server, `gh-${random.uuid()}`, {
        at: began + pipeline * pipeline * 100_000 + index * 1000,
        exitCode: fate < 0.2 || (pipeline > 10 && index % 3 === 0) ? random.pick([1, 2]) : 0,
        secret:
          fate > 0.8
            ? {
                name: random.pick(['KEY', 'key', 'KEY_2']),
                delivery: 'env',
                fate: fate > 0.9 ? 'unresolvable' : undefined,
              }
            : undefined,
        correlation: {
          platform: 'ci',
          tenantId,
          externalRunId: `${pipeline}`,
          externalJobId: job,
          labels: { branch, 'my key': job },
        },
      });
    }
  }
}

test.describe('every count is its list', () => {
  test.describe.configure({ timeout: CRAWL_TIMEOUT_MS });

  test('on the demo', async ({ page, openDemo }) => {
    await openDemo();
    expect(await crawl(page)).toBeGreaterThan(70);
  });

  for (const name of ['real-fleet/stream.jsonl.gz', 'ci-fleet/stream.jsonl.gz']) {
    test(`on ${name}`, async ({ page, open }) => {
      await open('/events');
      await page.locator('input[type=file]').setInputFiles(fixturePath(name));
      await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
      expect(await crawl(page)).toBeGreaterThan(40);
    });
  }

  test('on a fleet with awkward names', async ({ page, server, open }) => {
    publishAwkwardFleet(server);
    await open();
    expect(await crawl(page)).toBeGreaterThan(40);
  });
});

test('a destination’s unanswered and denied attempts lead to their events', async ({ page, open }) => {
  await open('/events?q=cell:nothing');
  await page.locator('input[type=file]').setInputFiles(fixturePath('traffic.jsonl'));
  await expect(indicator(page)).toHaveAttribute('data-connection', 'file');
  // The filter was of another history.
  await expect(page).toHaveURL(/\/events$/);
  await visit(page, '/network');
  const counted = (await linksOn(page)).filter(({ count }) => count !== undefined);
  expect(counted.map(({ text }) => text)).toContain('2 unanswered');
  for (const { address, count } of counted) {
    await visit(page, address);
    await expect(page.locator('[data-matches]')).toHaveAttribute('data-matches', count);
  }
});

test('a key that nothing has gets a hint', async ({ page, openDemo }) => {
  await openDemo('/runs?q=brnch:main');
  await expect(page.getByText('Did you mean branch:')).toBeVisible();
});
