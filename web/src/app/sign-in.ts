import { atom } from 'nanostores';
import { engine } from '../client/engine.ts';
import { fileRefusal } from '../views/widgets/open-file.tsx';

const RETRY_MS = 1000;

/** The last link that was opened had been used, or was not this proxy's. */
export const wasLinkRefused = atom(false);

/** Takes the token out of the address, and so out of the history, before anything else happens. */
function takeToken(): string | undefined {
  const token = new URLSearchParams(location.hash.slice(1)).get('sess');
  if (token !== null) history.replaceState(history.state, '', location.pathname + location.search);
  return token ?? undefined;
}

/** The keys and files of the command line are fetched beside the first connection, and do not delay it. */
async function connect(): Promise<void> {
  void engine.takeGiven().then((refusal) => refusal && fileRefusal.set(refusal));
  await engine.connect();
}

async function exchange(sess: string): Promise<void> {
  try {
    const reply = await fetch('/auth/exchange', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ sess }),
    });
    wasLinkRefused.set(!reply.ok);
  } catch {
    // The token is no longer in the address, so it must not be lost to a tunnel that is down.
    setTimeout(() => exchange(sess), RETRY_MS);
  }
  await connect();
}

/** Trades the link's token for a cookie, now and whenever a new link is pasted into this tab. */
export async function signIn(): Promise<void> {
  addEventListener('hashchange', () => {
    const pasted = takeToken();
    if (pasted !== undefined) void exchange(pasted);
  });
  const token = takeToken();
  await (token === undefined ? connect() : exchange(token));
}
