import { existsSync } from 'node:fs';
import { chromium, type LaunchOptions } from '@playwright/test';
import { findOnPath } from './machine.ts';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];
const OFF_PATH = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** A test's browser talks to the test's own servers and to nothing else. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Playwright turns these off too, and the list below replaces its own. */
const OFF_FOR_PLAYWRIGHT = [
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable',
  'LensOverlay',
  'MediaRouter',
  'PaintHolding',
  'SuppressFullscreenFromUnfocusedView',
  'ThirdPartyStoragePartitioning',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'TcpPortRandomizationWin',
  'OptimizationHints',
  'NetworkTimeServiceQuerying',
  'AimEnabled',
  'PreconnectToSearch',
];
/** Each new window would load the address bar's two web pages, which costs as much as a short test. */
const OFF_FOR_SPEED = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'SpareRendererForSitePerProcess'];

/** The browser that CELLCTL_WEBUI_BROWSER names; else one on PATH; else Playwright's own. */
export function findBrowser(): string | undefined {
  const named = process.env.CELLCTL_WEBUI_BROWSER;
  if (!named) {
    const onPath = COMMANDS.map((command) => findOnPath(command)).find(Boolean);
    return onPath ?? [chromium.executablePath(), ...OFF_PATH].find(existsSync);
  }
  const found = existsSync(named) ? named : findOnPath(named);
  if (!found) throw new Error(`CELLCTL_WEBUI_BROWSER names ${named}, which is neither a file nor on PATH.`);
  return found;
}

export function launchOptions(): LaunchOptions {
  return {
    executablePath: findBrowser(),
    args: [...QUIET, `--disable-features=${[...OFF_FOR_PLAYWRIGHT, ...OFF_FOR_SPEED]}`],
  };
}
