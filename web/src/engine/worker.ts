import { expose } from 'comlink';
import { Engine } from './engine.ts';
import { systemClock } from './sync/ports.ts';

expose(
  new Engine({
    clock: systemClock,
    fetch: (path, init) => fetch(path, init),
    WebSocket,
    socketOrigin: location.origin.replace(/^http/, 'ws'),
  }),
);
