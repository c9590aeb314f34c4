import { fileURLToPath } from 'node:url';
import { normalizePath, type Plugin } from 'vite';

const SOURCE = normalizePath(fileURLToPath(new URL('../../web/src/', import.meta.url)));
const DYNAMIC_IMPORT = /\bimport\(\s*(["'])[^"']+\1\s*\)/g;

/** Tells `loadAhead` of each `import()` in the page and the worker, so that none can be forgotten. */
export function listImports(): Plugin {
  return {
    name: 'list-imports',
    apply: 'build',
    transform(code, id) {
      const imports = id.startsWith(SOURCE) && /\.tsx?$/.test(id) && code.match(DYNAMIC_IMPORT);
      if (!imports) return undefined;
      const lines = [
        code,
        `import { listImport } from ${JSON.stringify(`${SOURCE}lib/load-ahead.ts`)};`,
        ...imports.map((call) => `listImport(() => ${call});`),
      ];
      return { code: lines.join('\n'), map: null };
    },
  };
}
