import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { listImports } from './scripts/lib/list-imports.ts';
import { preloadFirstScreen } from './scripts/lib/preload-first-screen.ts';

export default defineConfig({
  root: 'web',
  plugins: [react(), listImports(), preloadFirstScreen()],
  worker: { format: 'es', plugins: () => [listImports()] },
  // The CSP allows no data: addresses, so nothing is inlined.
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
  },
});
