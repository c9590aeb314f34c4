import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

/**
 * For `npm install --global <git URL>`, npm passes `--global` on to the install that it runs in its
 * temporary clone. That links the clone into the global folder; npm then unpacks the package through
 * the link and deletes the clone. This puts back the empty folder that npm means to unpack into.
 */
export function undoLinkToTemporaryClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  const clone = realpathSync('.');
  if (!prefix || !name || !basename(clone).startsWith('git-clone')) return;

  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(link) || realpathSync(link) !== clone) return;
  unlinkSync(link);
  mkdirSync(link);
}
