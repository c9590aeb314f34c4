import { type Run, runEvents } from '../../proxy/demo/events.ts';
import type { Controls } from '../../proxy/demo/server.ts';

/** Publishes one run's events, and gives their seqs. */
export const run = (server: Controls, cellId: string, options: Partial<Run> = {}) =>
  runEvents({ cellId, ...options }).map(server.publish);
