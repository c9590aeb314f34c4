import { defineConfig } from 'vite';

// Bundles the proxy with its libraries, so that the package installs nothing else and starts fast.
export default defineConfig({
  publicDir: false,
  ssr: { noExternal: true },
  // Keeps `ws` from looking for its optional native add-ons.
  define: { 'process.env.WS_NO_BUFFER_UTIL': 'true', 'process.env.WS_NO_UTF_8_VALIDATE': 'true' },
  build: {
    ssr: 'proxy/cli.ts',
    target: 'node20.19',
    outDir: 'dist/proxy',
    license: { fileName: 'licenses.md' },
    rolldownOptions: { output: { chunkFileNames: '[name]-[hash].js' } },
  },
});
