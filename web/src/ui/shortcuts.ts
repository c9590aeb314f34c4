import { type RefObject, useEffect, useEffectEvent } from 'react';
import { hasCommandKey, isComposing, keyOf } from './keys.ts';

type Actions = Readonly<Record<string, (() => void) | undefined>>;

function isTaken(event: KeyboardEvent): boolean {
  const { target } = event;
  const isTyping =
    target instanceof Element &&
    target.closest('input:not([type=file], [type=checkbox]), textarea, select, dialog');
  return event.defaultPrevented || hasCommandKey(event) || isComposing(event) || Boolean(isTyping);
}

/**
 * Single keys that work anywhere on the page, except while typing.
 * A fallback gets only the keys that no other shortcut took.
 */
export function useShortcuts(actions: Actions, { isFallback = false } = {}): void {
  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    const action = actions[keyOf(event)];
    if (!action || isTaken(event)) return;
    if (!isFallback) event.preventDefault();
    action();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      // A fallback waits until every other listener has seen the key.
      if (isFallback) setTimeout(() => onKey(event));
      else onKey(event);
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, [isFallback]);
}

/** Keys that work only while the element itself has the focus. */
export function useKeysOn(element: RefObject<HTMLElement | null>, actions: Actions): void {
  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    const action = actions[event.key];
    if (!action || event.target !== element.current || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKey(event);
    // The document hears a key before the window does, so these keys come before the page's shortcuts.
    document.addEventListener('keydown', listener);
    return () => document.removeEventListener('keydown', listener);
  }, []);
}
