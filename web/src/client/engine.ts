import { type Remote, wrap } from 'comlink';
import type { Engine } from '../engine/engine.ts';
import { startHelpersFor } from './start-helpers.ts';

const worker = new Worker(new URL('../engine/worker.ts', import.meta.url), { type: 'module' });
startHelpersFor(worker);

/** The page's end of the engine. Importing this starts the worker. */
export const engine: Remote<Engine> = wrap<Engine>(worker);
