import { expose } from 'comlink';
import { startHelper } from '../lib/helper-worker.ts';
import { Engine } from './engine.ts';
import { Packers } from './intake/packers.ts';
import { inTurn } from './sync/turns.ts';

// More workers gain nothing: this thread could not take in their results any faster.
const MOST_PACKERS = 4;

expose(
  new Engine({
    fetch: (path, init) => fetch(path, init),
    WebSocket,
    inTurn,
    packers: new Packers(startHelper, Math.min(MOST_PACKERS, navigator.hardwareConcurrency)),
    socketOrigin: location.origin.replace(/^http/, 'ws'),
  }),
);
