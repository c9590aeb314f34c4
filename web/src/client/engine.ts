import { type Remote, wrap } from 'comlink';
import type { Engine } from '../engine/engine.ts';

/** The page's end of the engine. Importing this starts the worker. */
export const engine: Remote<Engine> = wrap<Engine>(
  new Worker(new URL('../engine/worker.ts', import.meta.url), { type: 'module' }),
);
