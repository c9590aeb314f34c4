import { type Run, runEvents } from '../../demo/events.ts';
import type { Controls } from '../../demo/server.ts';

/** Publishes one run's events, and gives their seqs. */
export const run = (server: Controls, cellId: string, options: Partial<Run> = {}) =>
  runEvents({ cellId, ...options }).map(server.publish);
