import { test as base, expect, type Page } from '@playwright/test';
import { freePort, HAS_IPV6, isSkippedFor } from './support/machine.ts';
import { type RunningProxy, startProxy } from './support/proxy.ts';
import { SSHD, type Sshd, startSshd } from './support/sshd.ts';

const test = base.extend<{ sshd: Sshd }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async sshd({}, use) {
    const sshd = await startSshd();
    await use(sshd);
    await sshd.stop();
  },
});

const lack = SSHD ? undefined : 'ssh or sshd is missing (Debian: openssh-client, openssh-server)';
test.skip(() => isSkippedFor(lack), lack);

const indicator = (page: Page) => page.locator('[data-connection]');
const seq = async (page: Page) => Number(await indicator(page).getAttribute('data-seq'));

async function expectEventsToArrive(page: Page) {
  await expect(indicator(page)).toHaveAttribute('data-connection', 'live');
  const before = await seq(page);
  await expect.poll(() => seq(page)).toBeGreaterThan(before);
}

for (const bind of ['unix', 'loopback']) {
  test.describe(`through ssh -L to --bind ${bind}`, () => {
    let proxy: RunningProxy;
    let target: string;
    test.beforeEach(async () => {
      proxy = await startProxy({ args: ['--bind', bind], env: { CELLCTL_WEBUI_DEMO_RATE: '20' } });
      target = proxy.socketPath || `127.0.0.1:${proxy.port}`;
    });
    test.afterEach(() => proxy.stop());

    for (const host of ['localhost', '127.0.0.1', '[::1]']) {
      test(`as ${host}, on another port, the page is live and outlasts the tunnel`, async ({
        page,
        sshd,
      }) => {
        test.skip(host === '[::1]' && !HAS_IPV6, 'skipped: this machine has no ::1');
        const port = await freePort();
        const tunnel = await sshd.tunnel(port, target);
        await page.goto(`http://${host}:${port}/${new URL(proxy.link).hash}`);
        await expectEventsToArrive(page);

        await tunnel.stop();
        await expect(indicator(page)).toHaveAttribute('data-connection', 'reconnecting');

        await sshd.tunnel(port, target);
        await expectEventsToArrive(page);
        await expect(indicator(page)).toHaveAttribute('data-gaps', '0');
      });
    }
  });
}
