import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { folderWith, mockServer, signedInProxy } from './testing/rig.ts';

async function serving(files?: Record<string, string>) {
  const bundle = files && folderWith(files);
  const options = { server: (await mockServer()).url, env: { CELLCTL_WEBUI_BUNDLE_DIR: bundle } };
  return { bundle, ...(await signedInProxy(options)) };
}

test('every page address gets index.html, without a cookie; a missing asset is 404', async () => {
  const { client } = await serving({ 'index.html': 'index', 'assets/a.js': 'script' });
  client.cookie = undefined;
  for (const path of [
    '/',
    '/cells?q=a.b',
    '/cells/a.js',
    '/cells/a%2Fb',
    '/cells/%zz%00%0A',
    '/cells/a/b/',
    '/authority',
  ]) {
    expect(await client.send(path), path).toMatchObject({
      body: 'index',
      headers: { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-cache' },
    });
  }
  expect(await client.send('/assets/a.js')).toMatchObject({
    body: 'script',
    headers: {
      'content-type': expect.stringContaining('javascript'),
      'cache-control': expect.stringContaining('immutable'),
    },
  });
  for (const path of ['/assets/gone.js', '/assets/']) expect((await client.send(path)).status).toBe(404);
});

test('the best encoding that the browser takes is served', async () => {
  const { client } = await serving({ 'index.html': 'plain', 'index.html.br': 'br', 'index.html.gz': 'gzip' });
  for (const [offer, encoding] of [['gzip, br', 'br'], ['br;q=0, gzip;q=0.5', 'gzip'], ['identity']]) {
    const { body, headers } = await client.send('/', { headers: { 'accept-encoding': offer } });
    expect([body, headers['content-encoding'], headers.vary]).toEqual([
      encoding ?? 'plain',
      encoding,
      'Accept-Encoding',
    ]);
  }
});

test('the built page comes compressed, under a strict CSP', async () => {
  const { client } = await serving();
  const { bytes, headers } = await client.send('/', { headers: { 'accept-encoding': 'br' } });
  expect(String(brotliDecompressSync(bytes))).toContain('<!doctype html>');
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(headers['content-security-policy']).not.toMatch(/unsafe|nonce|\*|data:/);
});

test('neither a hidden file nor a link out of the bundle is served', async () => {
  const { client, bundle } = await serving({ 'index.html': 'index', '.env': 'private' });
  symlinkSync(folderWith({ 'a.txt': 'private' }), join(bundle, 'out'));
  for (const path of ['/.env', '/out/a.txt']) expect((await client.send(path)).body).toBe('index');
});

test('a bundle without index.html is named', async () => {
  const { client, bundle } = await serving({});
  expect(await client.send('/')).toMatchObject({ status: 503, body: expect.stringContaining(bundle) });
});
