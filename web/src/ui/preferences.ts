import { Observable } from './observable.ts';

const YEAR_SECONDS = 365 * 24 * 60 * 60;

/**
 * One of a few words; the first is the default. It is kept in a cookie, because localStorage
 * belongs to one port and each run of the proxy takes a new one.
 */
function preference<Option extends string>(
  name: string,
  options: readonly [Option, ...Option[]],
): Observable<Option> {
  const prefix = `cellctl_${name}=`;
  const stored = document.cookie.split('; ');
  const chosen = new Observable(options.find((option) => stored.includes(prefix + option)) ?? options[0]);
  chosen.subscribe(() => {
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is asynchronous, and not in every browser
    document.cookie = `${prefix}${chosen.get()}; Path=/; Max-Age=${YEAR_SECONDS}; SameSite=Strict`;
  });
  return chosen;
}

export const theme = preference('theme', ['system', 'light', 'dark']);
export const zone = preference('zone', ['local', 'utc']);

function applyTheme(): void {
  document.documentElement.dataset.theme = theme.get();
}

applyTheme();
theme.subscribe(applyTheme);
