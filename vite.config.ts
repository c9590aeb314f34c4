import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  root: 'web',
  plugins: [react()],
  worker: { format: 'es' },
  // The CSP allows no data: addresses, so nothing is inlined.
  build: { outDir: '../dist/web', emptyOutDir: true, assetsInlineLimit: 0 },
});
