import type { End } from './bridge.ts';

export const BEAT_MS = 3000;

// Counted in beats, not by the clock, so that after a sleep each end is pinged before it is given up.
const SERVER_SILENT_BEATS = 6;
const BROWSER_SILENT_BEATS = 20;

type Reactions = { onBeat(): void; onServerSilent(): void; onBrowserSilent(): void };

/**
 * Pings both ends at each beat; a live one must answer (RFC 6455 §5.5.2), however quiet the stream.
 * Any byte is a sign of life, since on a slow link the answer can queue behind a large frame.
 */
export function watchLinks(server: End, browser: End, react: Reactions): () => void {
  let drains = 0;
  browser.socket.on('drain', () => drains++);
  const serverSilence = silenceCounter(() => server.socket.bytesRead);
  const browserSilence = silenceCounter(() => browser.socket.bytesRead + drains);

  const timer = setInterval(() => {
    // While we wait for the browser we do not read, so the server's silence says nothing.
    const serverBeats = serverSilence(server.ws.isPaused);
    if (serverBeats >= SERVER_SILENT_BEATS) react.onServerSilent();
    const browserBeats = browserSilence(false);
    if (browserBeats >= BROWSER_SILENT_BEATS) react.onBrowserSilent();
    server.ws.ping();
    browser.ws.ping();
    react.onBeat();
  }, BEAT_MS);
  return () => clearInterval(timer);
}

/** Call the result at each beat: it tells for how many beats `progress` has stood still. */
export function silenceCounter(progress: () => number): (excused: boolean) => number {
  let last = progress();
  let beats = 0;
  return (excused) => {
    const now = progress();
    beats = excused || now !== last ? 0 : beats + 1;
    last = now;
    return beats;
  };
}
