import type { Writable } from 'node:stream';

/** Call before a write: all that is written in this turn of the event loop leaves in one system call. */
export function gatherWrites(sink: Writable): void {
  if (sink.writableCorked) return;
  sink.cork();
  setImmediate(() => sink.uncork());
}
