import { atom } from 'nanostores';
import { useSyncExternalStore } from 'react';
import type { Status } from '../engine/status.ts';
import { noteArrival } from '../ui/kept-for-back.ts';
import { AddressBar } from './address-bar.ts';
import { instantOf, seqOf } from './history-request.ts';
import { addressOf, type Params } from './paths.ts';
import { engineStatus, useStatus } from './status.ts';

const bar = new AddressBar(window);
// Parsed once for each change, since every link asks on every render.
let url: URL;

export function onAddress(listener: (address: string) => void): void {
  bar.listen(() => listener(bar.get()));
  listener(bar.get());
}

/** The columns last chosen for the list of runs, which every way back to that list keeps. */
export const runColumns = atom<string | undefined>(undefined);

onAddress((address) => {
  url = new URL(location.origin + address);
  if (url.pathname === '/runs') runColumns.set(url.searchParams.get('columns') ?? undefined);
  noteArrival({ path: url.pathname, isReturn: bar.isReturn });
});

export const currentAddress = bar.get;
export const currentPath = (): string => url.pathname;
/** Empty for a parameter with no value. */
export const currentParam = (name: string): string | undefined => url.searchParams.get(name) ?? undefined;

export const useAddress = (): string => useSyncExternalStore(bar.listen, bar.get);
export const usePath = (): string => useSyncExternalStore(bar.listen, currentPath);

/** Tells a parameter with no value from one that is absent, as `useParam` does not. */
export function useBareParam(name: string): string | undefined {
  return useSyncExternalStore(bar.listen, () => currentParam(name));
}

export const useParam = (name: string): string | undefined => useBareParam(name) || undefined;
export const useSeqParam = (name: 'at' | 'event' | 'around'): number | undefined => seqOf(useParam(name));

function atOf(written: string | undefined, status?: Status): number | undefined {
  const time = instantOf(written);
  if (time === undefined) return seqOf(written);
  const found = status?.past?.located;
  return found?.time === time ? found.seq : 0;
}

/** The `seq` of the moment shown. For a time, 0 until the engine has found its event. */
export const currentAt = (): number | undefined => atOf(currentParam('at'), engineStatus.get());

export function useAt(): number | undefined {
  const written = useParam('at');
  return useStatus((status) => atOf(written, status));
}

/** `?at=` as it is written, for links to the same moment. */
export function useWrittenAt(): string | undefined {
  const written = useParam('at');
  return atOf(written) === undefined ? undefined : written;
}

export const useAtTime = (): number | undefined => instantOf(useParam('at'));

/** With `replace`, Back skips the change. */
export function navigate(address: string, { replace = false } = {}): void {
  if (replace) bar.replace(address);
  else bar.push(address);
}

/** Changes parameters of the view that is shown. */
export function setParams(params: Params, options: { replace?: boolean } = {}): void {
  const address = addressOf(bar.get(), params);
  if (address !== bar.get()) navigate(address, options);
}

/** Goes to another view, at the same moment. */
export function goTo(path: string, params: Params = {}): void {
  const at = currentAt() === undefined ? undefined : currentParam('at');
  navigate(addressOf(path, { at, ...params, ...(path === '/runs' && { columns: runColumns.get() }) }));
}
