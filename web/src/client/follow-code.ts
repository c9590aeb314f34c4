import { proxy } from 'comlink';
import type { Status } from '../engine/status.ts';
import { dropDeadConnections } from '../engine/sync/patience.ts';
import { systemClock } from '../lib/clock.ts';
import { loadAhead } from '../lib/load-ahead.ts';
import { isCodeMissing } from '../ui/boundary.tsx';
import { Observable } from '../ui/observable.ts';
import { engine, terminateEngine } from './engine.ts';
import { behind } from './priority.ts';
import { engineStatus } from './status.ts';

const LOOK_AGAIN_MS = 1000;
const BETWEEN_RELOADS_MS = 30_000;
/** Code that has not moved for this long is on a dead connection. */
const CODE_SILENCE_MS = 10_000;
const RELOADED_AT = 'cellctl_reloaded_at';

/** Every view can now be opened without the proxy. */
export const isCodeLoaded = new Observable(false);

/** When some code last came, while more is awaited. */
let codeMovedAt: number | undefined;

function noteProgress(): void {
  codeMovedAt = performance.now();
}

function isCodeStuck(): boolean {
  return !isCodeLoaded.get() && performance.now() - (codeMovedAt ?? Infinity) > CODE_SILENCE_MS;
}

/** Whether the proxy serves this very page. Undefined if it does not answer. */
async function isStillServed(): Promise<boolean | undefined> {
  try {
    // Without the cookie it has connections of its own, so stuck code cannot hold it up.
    const reply = await fetch('/', {
      cache: 'no-store',
      credentials: 'omit',
      signal: AbortSignal.timeout(5000),
    });
    const html = await reply.text();
    // A script's name holds a hash of all the code behind it.
    const names = [...document.scripts].map((script) => script.getAttribute('src') ?? '');
    return reply.ok ? names.every((name) => !name.startsWith('/') || html.includes(name)) : undefined;
  } catch {
    return undefined;
  }
}

/** A reload would lose an open file, or a manifest being written. */
function mayReload({ connection, opening }: Status): boolean {
  const isWriting = [...document.querySelectorAll('textarea')].some(({ value }) => value !== '');
  return connection !== 'file' && !opening && !isWriting;
}

/** An `import()` cannot be cancelled, and six that hang leave the browser no connection, even to reload. */
async function freeConnections(): Promise<void> {
  stop();
  terminateEngine();
  await dropDeadConnections((path, init) => fetch(path, init), systemClock);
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
    const isMissing = isCodeMissing.get() || status.isPastMissing;
    const isRested = Date.now() - Number(sessionStorage.getItem(RELOADED_AT)) > BETWEEN_RELOADS_MS;
    // During an outage it would lose what is shown, but stuck code may be the outage's very cause.
    const isStuck = isRested && isCodeStuck();
    const isMendable = isStuck || (isRested && isMissing);
    if (!(mayHaveChanged || isUpgraded || isMendable) || !mayReload(status) || (status.fault && !isStuck))
      continue;
    const isServed = await isStillServed();
    if (isServed === undefined || (isStuck && !isCodeStuck())) continue;
    mayHaveChanged = false;
    if (isServed && !isUpgraded && !isMendable) continue;
    sessionStorage.setItem(RELOADED_AT, String(Date.now()));
    if (isStuck) await freeConnections();
    return location.reload();
  }
}

async function loadAllCode(): Promise<void> {
  await behind(() => Promise.all([loadAhead(noteProgress), engine.loadAhead(proxy(noteProgress))]));
  isCodeLoaded.set(true);
}

/** Keeps the page's code whole and current. What loads on demand is fetched once the first screen stands. */
export function followCode(): void {
  const stopWaiting = engineStatus.subscribe(() => {
    const { historyId, connection, fault } = engineStatus.get();
    // The stream's newest events may be still to come, and would queue behind the code.
    if (connection === 'connecting' && !fault) return;
    if (historyId === 0 && (!fault || fault.kind === 'proxy')) {
      // The first screen's own code may be what keeps the proxy from answering.
      if (fault && codeMovedAt === undefined) noteProgress();
      return;
    }
    stopWaiting();
    noteProgress();
    // The view asks for its rows only once it is painted, so `loadAllCode` has them to wait for only then.
    void behind(loadAllCode);
  });
  void reloadWhenDue();
}
