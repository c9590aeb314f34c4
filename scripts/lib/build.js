import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';

const RECIPES = {
  proxy: {
    // It reads key files with the page's own code.
    sources: ['proxy', 'demo', 'web/src/cellos', 'web/src/lib'],
    config: 'vite.proxy.config.ts',
    finish: (folder) => chmodSync(join(folder, 'cli.js'), 0o755),
  },
  web: { sources: ['web'], config: 'vite.config.ts', finish: precompress },
};

/** Each is built into dist/<name>. */
export const PARTS = Object.keys(RECIPES);

export function isStale(part) {
  const built = existsSync(`dist/${part}`) && existsSync(stampOf(part));
  return !built || readFileSync(stampOf(part), 'utf8') !== fingerprint(part);
}

/** Builds aside and swaps, so that a running console never sees half a build, nor a failed one. */
export async function build(part) {
  if (!PARTS.includes(part)) throw new Error(`Cannot build "${part}". The parts are ${PARTS.join(' and ')}.`);
  console.error(`Building dist/${part}…`);
  const sources = fingerprint(part);
  const [fresh, old] = ['new', 'old'].map((age) => resolve(`dist/.${part}-${age}-${process.pid}`));
  try {
    // Vite would follow an inherited NODE_ENV into React's development build.
    process.env.NODE_ENV = 'production';
    const vite = await import('vite');
    await vite.build({ configFile: RECIPES[part].config, logLevel: 'warn', build: { outDir: fresh } });
    RECIPES[part].finish(fresh);
    if (existsSync(`dist/${part}`)) renameSync(`dist/${part}`, old);
    renameSync(fresh, `dist/${part}`);
    writeFileSync(stampOf(part), sources);
  } finally {
    for (const folder of [fresh, old]) rmSync(folder, { recursive: true, force: true });
  }
}

function precompress(folder) {
  for (const file of filesIn(folder).filter((name) => /\.(?:html|js|css|svg|json)$/.test(name))) {
    const content = readFileSync(file);
    writeFileSync(`${file}.br`, brotliCompressSync(content));
    writeFileSync(`${file}.gz`, gzipSync(content, { level: 9 }));
  }
}

function stampOf(part) {
  return `dist/.${part}-sources`;
}

/** By content, because git and archives do not keep modification times. */
function fingerprint(part) {
  const sources = RECIPES[part].sources
    .flatMap(filesIn)
    .filter((file) => !/\.test\.|[/\\](?:testing|node_modules)[/\\]/.test(file));
  const shared = ['package.json', 'package-lock.json', 'tsconfig.base.json', ...filesIn('scripts/lib')];
  const hash = createHash('sha256');
  for (const file of [...sources, ...shared, RECIPES[part].config])
    hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort();
}
