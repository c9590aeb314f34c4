import { navigate, useLocationProperty } from 'wouter/use-browser-location';

/** A change to the address's parameters. Undefined and empty remove one. */
export type Params = Readonly<Record<string, string | number | undefined>>;

let parsed: URLSearchParams | undefined;
// The router announces pushState and replaceState as events. These listeners come before its own.
for (const type of ['popstate', 'pushState', 'replaceState']) {
  addEventListener(type, () => {
    parsed = undefined;
  });
}

/** Every link asks on every render, and even reading `location.search` is slow. */
function param(name: string): string {
  parsed ??= new URLSearchParams(location.search);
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

/** Changes parameters of the view that is shown. With `replace`, Back skips the change. */
export function setParams(params: Params, options: { replace?: boolean } = {}): void {
  const address = addressOf(location.pathname + location.search, params);
  if (address !== location.pathname + location.search) navigate(address, options);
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
