import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE_FOLDER = /^.*node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/;
/** Vite's file goes on with what Vite itself bundles, none of which reaches the page. */
const OTHERS_LICENCES = /\n# Licenses of bundled dependencies.*/s;

interface Manifest {
  name: string;
  version: string;
  license: string;
  author?: string | { name: string };
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const { name, version, license, author }: Manifest = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => /^(?:licen[cs]e|notice)/i.test(file));
  const text =
    files.map((file) => read(file).replace(OTHERS_LICENCES, '').trim()).join('\n\n') ||
    `By ${typeof author === 'object' ? author.name : (author ?? 'its authors')}. The package has no licence file.`;
  return `## ${name} - ${version} (${license})\n\n${text}\n`;
}

// Vite adds a loader of its own to the page.
const folders = new Set([resolve('node_modules/vite')]);

/** Notes a bundle's packages, and writes them all to `licenses.md`. Vite's own leaves out workers and fonts. */
export const notices = (bundleOf: 'page' | 'worker'): Plugin => ({
  name: 'notices',
  generateBundle(_options, bundle) {
    for (const file of Object.values(bundle)) {
      for (const source of file.type === 'chunk' ? file.moduleIds : file.originalFileNames) {
        const [folder] = PACKAGE_FOLDER.exec(source.replace(/^\0/, '')) ?? [];
        if (folder) folders.add(resolve('web', folder));
      }
    }
    // The workers are bundled before the page.
    if (bundleOf === 'worker') return;
    const all = [...new Set([...folders].map(noticeOf))].sort();
    const source = ['# Licences of the libraries and fonts in the page\n', ...all].join('\n');
    this.emitFile({ type: 'asset', fileName: 'licenses.md', source });
  },
});
