import { useLocationProperty, navigate as write } from 'wouter/use-browser-location';

/** A change to the address's parameters. Undefined and empty remove one. */
export type Params = Readonly<Record<string, string | number | undefined>>;

const SETTLE_MS = 200;

/** The page shows this address, and the browser has yet to be told. */
let passing: { address: string; timer: ReturnType<typeof setTimeout> } | undefined;
let parsed: URLSearchParams | undefined;

function forget(): void {
  clearTimeout(passing?.timer);
  passing = undefined;
  parsed = undefined;
}

// The router announces pushState and replaceState as events. These listeners come before its own.
for (const type of ['popstate', 'pushState', 'replaceState']) addEventListener(type, forget);

function settle(): void {
  if (passing) write(passing.address, { replace: true });
}

function pass(address: string): void {
  forget();
  passing = { address, timer: setTimeout(settle, SETTLE_MS) };
  // The router looks again at this event too.
  dispatchEvent(new Event('hashchange'));
}

export function navigate(address: string, options: { replace?: boolean } = {}): void {
  // Back must lead to what was last shown.
  if (!options.replace) settle();
  write(address, options);
}

const shownAddress = (): string => passing?.address ?? location.pathname + location.search;

export const useAddress = (): string => useLocationProperty(shownAddress);

/** Every link asks on every render, and even reading `location.search` is slow. */
function param(name: string): string {
  parsed ??= new URL(location.origin + shownAddress()).searchParams;
  return parsed.get(name) ?? '';
}

export function useParam(name: string): string | undefined {
  return useLocationProperty(() => param(name)) || undefined;
}

export function seqParam(name: 'at' | 'event'): number | undefined {
  const text = param(name);
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

const SEQ_READERS = { at: () => seqParam('at') ?? -1, event: () => seqParam('event') ?? -1 };

export function useSeqParam(name: 'at' | 'event'): number | undefined {
  const seq = useLocationProperty(SEQ_READERS[name]);
  return seq === -1 ? undefined : seq;
}

export const useAt = (): number | undefined => useSeqParam('at');

export function addressOf(path: string, params: Params): string {
  const [pathname, own] = path.split('?');
  const search = new URLSearchParams(own);
  for (const [name, value] of Object.entries(params)) {
    if (value === undefined || value === '') search.delete(name);
    else search.set(name, String(value));
  }
  // Both are legal in a query, and easier to read unescaped.
  const query = search.toString().replaceAll('%3A', ':').replaceAll('%2F', '/');
  return `${pathname}${query && `?${query}`}`;
}

interface Manner {
  /** Back skips the change. */
  replace?: boolean;
  /**
   * It is one of many, as in typing or dragging. With `replace`, the address bar follows once they
   * stop: each change costs the browser more than the page, and it ignores a page that makes hundreds.
   */
  isPassing?: boolean;
}

/** Changes parameters of the view that is shown. */
export function setParams(params: Params, { replace, isPassing }: Manner = {}): void {
  const address = addressOf(shownAddress(), params);
  if (address === shownAddress()) return;
  if (replace && isPassing) pass(address);
  else navigate(address, { replace });
}

/** Goes to another view, at the same moment. */
export function goTo(path: string, params: Params = {}): void {
  navigate(addressOf(path, { at: seqParam('at'), ...params }));
}

function pathOf(list: string, id: string): string {
  // Browsers resolve a path segment of dots, however it is escaped.
  return id === '.' || id === '..'
    ? `/${list}/-?id=${id}`
    : `/${list}/${encodeURIComponent(id.toWellFormed())}`;
}

export const cellPath = (id: string): string => pathOf('cells', id);
export const formationPath = (id: string): string => pathOf('formations', id);
