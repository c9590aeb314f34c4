import { Observable } from '../../ui/observable.ts';

export type Permission = NotificationPermission | 'unsupported';

const current = (): Permission => ('Notification' in window ? Notification.permission : 'unsupported');

export const permission = new Observable(current());

/** The reader may change it in the browser's settings at any time. */
export function rereadPermission(): void {
  if (permission.get() !== current()) permission.set(current());
}

/** Only ever on a click. */
export async function askPermission(): Promise<void> {
  if (current() === 'default') await Notification.requestPermission();
  rereadPermission();
}
