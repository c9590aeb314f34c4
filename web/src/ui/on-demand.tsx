import { type ComponentType, type ReactNode, useEffect } from 'react';
import { Observable } from './observable.ts';
import { useObservable } from './use-observable.ts';

export type OnDemand<Props> = ComponentType<Props> & { preload(): void };

/** A component whose code loads when it is first shown. React's own `lazy` would delay it by 300 ms. */
export function onDemand<Props extends object>(load: () => Promise<ComponentType<Props>>): OnDemand<Props> {
  const loaded = new Observable<{ Component?: ComponentType<Props>; error?: unknown }>({});

  const start = (): void => {
    if (!loaded.get().Component)
      load().then(
        (Component) => loaded.set({ Component }),
        (error: unknown) => loaded.set({ error }),
      );
  };
  function Loader(props: Props): ReactNode {
    const { Component, error } = useObservable(loaded);
    useEffect(start, []);
    if (error) throw error;
    return Component && <Component {...props} />;
  }
  return Object.assign(Loader, { preload: start });
}

/** Starts loading a component's code, if it is one that loads on demand. */
export function preload(Component: object | undefined): void {
  if (Component && 'preload' in Component && typeof Component.preload === 'function') Component.preload();
}
