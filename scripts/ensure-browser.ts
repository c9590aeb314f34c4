// Finds a browser for the tests, or installs one.
import { spawnSync } from 'node:child_process';
import { findBrowser } from '../e2e/support/browser.ts';
import { findOnPath } from '../e2e/support/machine.ts';

const asRoot = process.getuid?.() === 0 ? '' : 'sudo -n ';
const PLAYWRIGHT = 'npx playwright install --no-shell chromium';
const APT = `${asRoot}sh -c "apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium"`;

// Debian's package comes first: it brings the libraries it needs, and works behind a package mirror.
for (const command of findOnPath('apt-get') ? [APT, PLAYWRIGHT] : [PLAYWRIGHT]) {
  if (findBrowser()) break;
  console.error(`No browser found. Running: ${command}`);
  spawnSync(command, { shell: true, stdio: 'inherit' });
}

if (!findBrowser()) {
  console.error(
    'Could not install a browser. Install Chromium or Chrome, or set CELLCTL_WEBUI_BROWSER to one.',
  );
  process.exit(1);
}
