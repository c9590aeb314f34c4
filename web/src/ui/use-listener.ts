import { type RefObject, useEffect, useEffectEvent } from 'react';

type Events = DocumentEventMap & WindowEventMap;

/** Listens while the component is mounted, always with the handler of its latest render. */
export function useListener<Type extends keyof Events>(
  target: EventTarget | RefObject<EventTarget | null>,
  type: Type,
  handler: (event: Events[Type]) => void,
): void {
  const onEvent = useEffectEvent(handler);
  useEffect(() => {
    const listening = new AbortController();
    const source = 'addEventListener' in target ? target : target.current;
    source?.addEventListener(type, (event) => onEvent(event as Events[Type]), listening);
    return () => listening.abort();
  }, [target, type]);
}
