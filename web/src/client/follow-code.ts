import type { Status } from '../engine/status.ts';
import { loadAhead } from '../lib/load-ahead.ts';
import { isCodeMissing } from '../ui/boundary.tsx';
import { Observable } from '../ui/observable.ts';
import { engine } from './engine.ts';
import { behind } from './priority.ts';
import { engineStatus } from './status.ts';

const LOOK_AGAIN_MS = 1000;
const BETWEEN_RELOADS_MS = 30_000;
const RELOADED_AT = 'cellctl_reloaded_at';

/** Every view can now be opened without the proxy. */
export const isCodeLoaded = new Observable(false);

/** Whether the proxy serves this very page. Undefined if it does not answer. */
async function isStillServed(): Promise<boolean | undefined> {
  try {
    const reply = await fetch('/', { cache: 'no-store', signal: AbortSignal.timeout(5000) });
    const html = await reply.text();
    // A script's name holds a hash of all the code behind it.
    const names = [...document.scripts].map((script) => script.getAttribute('src') ?? '');
    return reply.ok ? names.every((name) => !name.startsWith('/') || html.includes(name)) : undefined;
  } catch {
    return undefined;
  }
}

/** A reload would lose an open file, a manifest being written, or what is shown during an outage. */
function mayReload({ connection, opening, fault }: Status): boolean {
  const isWriting = [...document.querySelectorAll('textarea')].some(({ value }) => value !== '');
  return connection !== 'file' && !opening && !fault && !isWriting;
}

/** Reloads after an upgrade, and for code that failed to load: browsers do not ask for a module twice. */
async function reloadWhenDue(): Promise<void> {
  let version: string | undefined;
  let mayHaveChanged = false;
  engineStatus.subscribe(() => {
    const { info, fault } = engineStatus.get();
    version ??= info?.version;
    mayHaveChanged ||= fault !== undefined;
  });
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_AGAIN_MS));
    const status = engineStatus.get();
    const isUpgraded = version !== status.info?.version;
    const isMendable =
      (isCodeMissing.get() || status.isPastMissing) &&
      Date.now() - Number(sessionStorage.getItem(RELOADED_AT)) > BETWEEN_RELOADS_MS;
    if (!(mayHaveChanged || isUpgraded || isMendable) || !mayReload(status)) continue;
    const isServed = await isStillServed();
    if (isServed === undefined) continue;
    mayHaveChanged = false;
    if (isServed && !isUpgraded && !isMendable) continue;
    sessionStorage.setItem(RELOADED_AT, String(Date.now()));
    return location.reload();
  }
}

async function loadAllCode(): Promise<void> {
  await behind(() => Promise.all([loadAhead(), engine.loadAhead()]));
  isCodeLoaded.set(true);
}

/** Keeps the page's code whole and current. What loads on demand is fetched once the first screen stands. */
export function followCode(): void {
  const stop = engineStatus.subscribe(() => {
    const { historyId, fault } = engineStatus.get();
    if (historyId === 0 && (!fault || fault.kind === 'proxy')) return;
    stop();
    // The view asks for its rows only once it is painted, so `loadAllCode` has them to wait for only then.
    void behind(loadAllCode);
  });
  void reloadWhenDue();
}
