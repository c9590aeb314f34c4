import { atom } from 'nanostores';

export type Permission = NotificationPermission | 'unsupported';

let isSupported = 'Notification' in window;

const current = (): Permission => (isSupported ? Notification.permission : 'unsupported');

export const permission = atom(current());

/** The reader may change the permission in the browser's settings at any time. */
export function rereadPermission(): void {
  permission.set(current());
}

/** Undefined if it cannot be shown. */
export function newNotification(title: string, options: NotificationOptions): Notification | undefined {
  try {
    return current() === 'granted' ? new Notification(title, options) : undefined;
  } catch {
    // Browsers on phones give the permission, but let only a service worker use it.
    isSupported = false;
    return undefined;
  }
}

/** Call it only from a click: browsers may block a request that no gesture caused. */
export async function askPermission(): Promise<void> {
  if (current() === 'default') await Notification.requestPermission();
  rereadPermission();
}
