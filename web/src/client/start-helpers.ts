import type { HelperName } from '../lib/helper-worker.ts';

const STARTERS: Record<HelperName, () => Worker> = {
  packer: () => new Worker(new URL('../engine/intake/packer-worker.ts', import.meta.url), { type: 'module' }),
  verifier: () =>
    new Worker(new URL('../engine/signatures/verifier-worker.ts', import.meta.url), { type: 'module' }),
};

/** Starts the workers that the engine asks for with `startHelper`. */
export function startHelpersFor(engine: Worker): void {
  engine.addEventListener(
    'message',
    ({ data, ports: [calls, life] }: MessageEvent<{ helper?: HelperName }>) => {
      if (!data.helper || !calls || !life) return;
      const worker = STARTERS[data.helper]();
      worker.postMessage('serve', [calls]);
      worker.onerror = () => life.postMessage('died');
      life.onmessage = () => {
        worker.terminate();
        life.close();
      };
    },
  );
}
