import type { WebSocket } from 'ws';

const NEAR_MS = 4;
/** Several pings, because a busy browser can answer one late. */
const TRIES = 8;
const PROBE = 'near?';

/**
 * The result tells whether the browser has answered a ping so fast that no slow network lies between.
 * Its address cannot tell: the far end of a tunnel is on loopback too.
 */
export function probeNearness(browser: WebSocket): () => boolean {
  let isNear = false;
  let tries = 0;
  let sentAt = 0;
  function ask(): void {
    tries++;
    sentAt = performance.now();
    browser.ping(PROBE);
  }
  browser.on('pong', (data) => {
    if (String(data) !== PROBE) return;
    isNear ||= performance.now() - sentAt < NEAR_MS;
    if (!isNear && tries < TRIES) ask();
  });
  ask();
  return () => isNear;
}
