import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { listImports } from './scripts/lib/list-imports.ts';
import { notices } from './scripts/lib/notices.ts';
import { preloadFirstScreen } from './scripts/lib/preload-first-screen.ts';

const { collect, write } = notices();

export default defineConfig({
  root: 'web',
  plugins: [react(), listImports(), preloadFirstScreen(), collect(), write],
  worker: { format: 'es', plugins: () => [listImports(), collect()] },
  // The CSP allows no data: addresses, so nothing is inlined.
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
  },
});
