// `npm run build [-- proxy | web]`. The scripts that run before the install are plain JavaScript.
import { build, PARTS } from './lib/build.js';

const asked = process.argv.slice(2);
for (const part of asked.length ? asked : PARTS) await build(part);
