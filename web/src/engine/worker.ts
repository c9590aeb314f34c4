import { expose } from 'comlink';
import { Engine } from './engine.ts';
import { startHelper } from './helper-worker.ts';
import { Packers } from './intake/packers.ts';
import { systemClock } from './sync/ports.ts';
import { inTurn } from './sync/turns.ts';

// More workers gain nothing: this thread could not take in their results any faster.
const MOST_PACKERS = 4;

expose(
  new Engine({
    clock: systemClock,
    fetch: (path, init) => fetch(path, init),
    WebSocket,
    inTurn,
    packers: new Packers(() => startHelper('packer'), Math.min(MOST_PACKERS, navigator.hardwareConcurrency)),
    socketOrigin: location.origin.replace(/^http/, 'ws'),
  }),
);
