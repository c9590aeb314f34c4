import type { RefObject } from 'react';
import { hasCommandKey, isComposing, keyOf } from './keys.ts';
import { useListener } from './use-listener.ts';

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
  useListener(window, 'keydown', (event) => {
    const action = actions[keyOf(event)];
    if (!action || isTaken(event)) return;
    // A fallback waits until every other listener has seen the key.
    if (isFallback) return void setTimeout(() => event.defaultPrevented || action());
    event.preventDefault();
    action();
  });
}

/** Keys that work only while the element itself has the focus. */
export function useKeysOn(element: RefObject<HTMLElement | null>, actions: Actions): void {
  // The document hears a key before the window does, so these keys come before the page's shortcuts.
  useListener(document, 'keydown', (event) => {
    const action = actions[event.key];
    if (!action || event.target !== element.current || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}
