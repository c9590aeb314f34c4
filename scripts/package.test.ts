import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWithPackage } from '../proxy/testing/packed.ts';
import { signedInProxy } from '../proxy/testing/rig.ts';

test('the packed package installs alone, and runs outside the checkout', async () => {
  const cwd = folderWithPackage();
  expect(readdirSync(join(cwd, 'node_modules')).filter((name) => name[0] !== '.')).toEqual(['cellctl-webui']);

  const packed = (file: string) => readFileSync(join(cwd, 'node_modules/cellctl-webui', file), 'utf8');
  // Newer versions of npm warn of these.
  const installScripts = Object.keys(JSON.parse(packed('package.json')).scripts).filter((name) =>
    /^(prepare|(pre|post)?install)$/.test(name),
  );
  expect(installScripts).toEqual([]);
  expect(packed('LICENSE')).toContain('the cellctl-webui authors');
  expect(packed('dist/proxy/licenses.md')).toContain('## hono ');
  // One from the page, one from the worker alone, and a font.
  for (const name of ['react', 'reconnecting-websocket', '@fontsource-variable/inter'])
    expect(packed('dist/web/licenses.md')).toContain(`## ${name} `);

  const { client } = await signedInProxy({
    command: [join(cwd, 'node_modules/.bin/cellctl-webui'), '--demo'],
  });
  expect((await client.send('/cells')).body).toContain('/assets/');
  expect((await client.send('/v1/cells')).status).toBe(200);
});
