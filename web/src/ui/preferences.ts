import { atom, type WritableAtom } from 'nanostores';

const YEAR_SECONDS = 365 * 24 * 60 * 60;

/**
 * One of a few words; the first is the default. It is kept in a cookie, because localStorage
 * belongs to one port and each run of the proxy takes a new one.
 */
function preference<Option extends string>(
  name: string,
  options: readonly [Option, ...Option[]],
): WritableAtom<Option> {
  const prefix = `cellctl_${name}=`;
  const stored = document.cookie.split('; ');
  const chosen = atom(options.find((option) => stored.includes(prefix + option)) ?? options[0]);
  chosen.listen(() => {
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is asynchronous, and not in every browser
    document.cookie = `${prefix}${chosen.get()}; Path=/; Max-Age=${YEAR_SECONDS}; SameSite=Strict`;
  });
  return chosen;
}

export const theme = preference('theme', ['system', 'light', 'dark']);
export const zone = preference('zone', ['local', 'utc']);

theme.subscribe((chosen) => document.documentElement.setAttribute('data-theme', chosen));
