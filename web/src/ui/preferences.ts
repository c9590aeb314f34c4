import { Observable } from './observable.ts';

/** One of a few words, remembered in the browser where that is allowed. The first is the default. */
function preference<Option extends string>(
  name: string,
  options: readonly [Option, ...Option[]],
): Observable<Option> {
  const key = `cellctl-webui.${name}`;
  const chosen = new Observable(options[0]);
  try {
    const stored = localStorage.getItem(key);
    chosen.set(options.find((option) => option === stored) ?? options[0]);
    chosen.subscribe(() => localStorage.setItem(key, chosen.get()));
  } catch {
    // Storage is switched off, so the choice lasts until the tab closes.
  }
  return chosen;
}

export const theme = preference('theme', ['system', 'light', 'dark']);
export const zone = preference('zone', ['local', 'utc']);

function applyTheme(): void {
  document.documentElement.dataset.theme = theme.get();
}

applyTheme();
theme.subscribe(applyTheme);
