import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Server, type Tab, type TabOptions, withTab } from './tab.ts';

const SIGN_IN = `await fetch('/auth/exchange', {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ sess: location.hash.slice('#sess='.length) }),
});`;

/** A tab whose proxy serves, in place of the console, a page that signs in and runs `script`. */
export async function withBarePage<Result>(
  server: Server,
  script: string,
  use: (tab: Tab) => Promise<Result>,
  options: TabOptions = {},
) {
  const bundle = mkdtempSync(join(tmpdir(), 'bare-'));
  writeFileSync(
    join(bundle, 'index.html'),
    '<!doctype html><title>Bare</title><script type="module" src="/bare.js"></script>',
  );
  writeFileSync(join(bundle, 'bare.js'), SIGN_IN + script);
  try {
    return await withTab(server, use, { ...options, env: { CELLCTL_WEBUI_BUNDLE_DIR: bundle } });
  } finally {
    rmSync(bundle, { recursive: true });
  }
}
