// Makes a checkout ready to run, doing only what is missing or stale.
// It is `postprepare` and `prepack`, since npm warns whoever installs a package that has a `prepare` script.
import { build, isStale, PARTS } from './lib/build.js';
import { undoLinkToTemporaryClone } from './lib/global-git-install.js';
import { installIfStale } from './lib/install.js';

undoLinkToTemporaryClone();
installIfStale();
if (!process.argv.includes('--install-only')) for (const part of PARTS.filter(isStale)) await build(part);
