import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from '../system-error.ts';

const MACHINE = createHash('sha256').update(pidScope()).digest('hex').slice(0, 12);

/** Leads a cookie's value, so that a later console can tell whether this one still runs. */
export function thisProcess(): string {
  return `${MACHINE}.${process.pid}`;
}

/** True only when certain: a console at the far end of a tunnel cannot be checked from here. */
export function hasEnded(cookieValue: string): boolean {
  const [machine, pid] = cookieValue.split('.');
  if (machine !== MACHINE) return false;
  try {
    // Signal 0 is never delivered; it only asks whether the process exists.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}

/** Where a process id is unique. On Linux this tells apart containers, and hosts of the same name. */
function pidScope(): string {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'utf8') + readlinkSync('/proc/self/ns/pid');
  } catch {
    return hostname();
  }
}
