/** Starts the workers that the engine asks for with `startHelper`. */
export function startHelpersFor(engine: Worker): void {
  engine.addEventListener(
    'message',
    ({ data, ports: [calls, life] }: MessageEvent<{ wantsHelper?: true }>) => {
      if (!data.wantsHelper || !calls || !life) return;
      const worker = new Worker(new URL('../engine/intake/packer-worker.ts', import.meta.url), {
        type: 'module',
      });
      worker.postMessage('serve', [calls]);
      worker.onerror = () => life.postMessage('died');
      life.onmessage = () => {
        worker.terminate();
        life.close();
      };
    },
  );
}
