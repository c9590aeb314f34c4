import type { Status } from '../engine/status.ts';
import { engineStatus } from './status.ts';

const LOOK_AGAIN_MS = 1000;

/** Whether the proxy now serves another build of the page. Undefined if it does not answer. */
async function isReplaced(): Promise<boolean | undefined> {
  try {
    const reply = await fetch('/', { cache: 'no-store', signal: AbortSignal.timeout(5000) });
    const html = await reply.text();
    // A script's name holds a hash of its code.
    const names = [...document.scripts].map((script) => script.getAttribute('src') ?? '');
    return reply.ok ? names.some((name) => name.startsWith('/') && !html.includes(name)) : undefined;
  } catch {
    return undefined;
  }
}

/** A reload would lose an open file, a manifest being written, or what an outage has left on screen. */
function mayReload({ connection, opening, fault }: Status): boolean {
  const isWriting = [...document.querySelectorAll('textarea')].some(({ value }) => value !== '');
  return connection !== 'file' && !opening && !isWriting && !fault;
}

/** Reloads the page after an upgrade of the proxy, and for no other reason. */
export async function followUpgrades(): Promise<void> {
  // An upgrade restarts the proxy, which the page meets as a fault.
  let mayHaveRestarted = false;
  engineStatus.listen(() => {
    mayHaveRestarted ||= engineStatus.get().fault !== undefined;
  });
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_AGAIN_MS));
    if (!mayHaveRestarted || !mayReload(engineStatus.get())) continue;
    const isUpgraded = await isReplaced();
    if (isUpgraded) return location.reload();
    mayHaveRestarted = isUpgraded === undefined;
  }
}
