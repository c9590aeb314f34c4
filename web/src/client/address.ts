import { useLocationProperty, navigate as write } from 'wouter/use-browser-location';
import { instantOf, seqOf } from '../engine/past/wish.ts';
import { Observable } from '../ui/observable.ts';
import { useObservable } from '../ui/use-observable.ts';

/** A change to the address's parameters. Undefined and empty remove one. */
export type Params = Readonly<Record<string, string | number | undefined>>;

// In case the page never hears of the release.
const SETTLE_MS = 1000;

/**
 * An address that the page shows while a key or the pointer is down. The browser is told at the
 * release: each change costs it more than the page, and it ignores a page that makes hundreds.
 */
let passing: { address: string; timer: ReturnType<typeof setTimeout> } | undefined;
let isPressed = false;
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

function followPress({ type }: Event): void {
  isPressed = type.endsWith('down');
  if (!isPressed) settle();
}

for (const type of ['keydown', 'keyup', 'pointerdown', 'pointerup', 'pointercancel']) {
  addEventListener(type, followPress, { capture: true });
}
addEventListener('blur', followPress);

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

export function onAddress(listener: (address: string) => void): void {
  for (const type of ['popstate', 'pushState', 'replaceState', 'hashchange']) {
    addEventListener(type, () => listener(shownAddress()));
  }
  listener(shownAddress());
}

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
  return seqOf(param(name));
}

const SEQ_READERS = { at: () => seqParam('at') ?? -1, event: () => seqParam('event') ?? -1 };

export function useSeqParam(name: 'at' | 'event'): number | undefined {
  const seq = useLocationProperty(SEQ_READERS[name]);
  return seq === -1 ? undefined : seq;
}

/** The event that the engine found for a time in `?at=`. */
export const located = new Observable<{ time: number; seq: number } | undefined>(undefined);

function atOf(written: string | undefined, found: ReturnType<typeof located.get>): number | undefined {
  const seq = seqOf(written);
  const time = written === undefined || seq !== undefined ? undefined : instantOf(written);
  if (time === undefined) return seq;
  return found?.time === time ? found.seq : 0;
}

/** The `seq` of the moment shown. For a time, 0 until its event has been found. */
export const currentAt = (): number | undefined => atOf(param('at'), located.get());
export const useAt = (): number | undefined => atOf(useParam('at'), useObservable(located));
/** `?at=` as it is written, for links to the same moment. */
export function useWrittenAt(): string | undefined {
  const written = useParam('at');
  return atOf(written, undefined) === undefined ? undefined : written;
}

export const useAtTime = (): number | undefined => instantOf(useParam('at'));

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
export function setParams(params: Params, { replace = false } = {}): void {
  const address = addressOf(shownAddress(), params);
  if (address === shownAddress()) return;
  if (replace && isPressed) pass(address);
  else navigate(address, { replace });
}

/** Goes to another view, at the same moment. */
export function goTo(path: string, params: Params = {}): void {
  navigate(addressOf(path, { at: currentAt() === undefined ? undefined : param('at'), ...params }));
}

function pathOf(list: string, id: string): string {
  // Browsers resolve a path segment of dots, however it is escaped.
  return id === '.' || id === '..'
    ? `/${list}/-?id=${id}`
    : `/${list}/${encodeURIComponent(id.toWellFormed())}`;
}

export const cellPath = (id: string): string => pathOf('cells', id);
export const runPath = (seq: number): string => `/runs/${seq}`;
export const formationPath = (id: string): string => pathOf('formations', id);
