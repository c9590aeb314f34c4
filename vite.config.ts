import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { notices } from './scripts/lib/notices.ts';

export default defineConfig({
  root: 'web',
  plugins: [react(), notices('page')],
  worker: { format: 'es', plugins: () => [notices('worker')] },
  // The CSP allows no data: addresses, so nothing is inlined.
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // The page comes whole on purpose; see "Traps" in docs/architecture.md.
    chunkSizeWarningLimit: Infinity,
    modulePreload: { polyfill: false },
  },
});
