// `npm run dev`: the real proxy, with Vite in place of the built page.
import { createServer as createHttpServer } from 'node:http';
import { resolve } from 'node:path';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { createServer } from 'vite';
import type { Page } from '../proxy/context.ts';
import { main } from '../proxy/main.ts';
import { pageHeaders } from '../proxy/page-headers.ts';
import { notFound } from '../proxy/problem.ts';
import { newSecret } from '../proxy/session/secret.ts';
import { readTextFile } from '../proxy/settings/text-file.ts';

/** Vite's `/__open-in-editor` starts a program on a GET. */
const VITE_COMMAND = /^\/__/;
const FILE = /^\/(?:@|assets\/|src\/|node_modules\/)/;

main(vitePage);

async function vitePage(): Promise<Page> {
  const nonce = newSecret();
  // Never listens. Vite takes its hot-reload socket from here, after the guards have passed it.
  const hotReload = createHttpServer();
  const vite = await createServer({
    configFile: 'vite.config.ts',
    appType: 'custom',
    clearScreen: false,
    html: { cspNonce: nonce },
    server: {
      middlewareMode: true,
      ws: { server: hotReload },
      cors: false,
      fs: { allow: [resolve('web'), resolve('node_modules')] },
    },
  });

  return async (c) => {
    const { incoming, outgoing } = c.env;
    const { path } = c.req;
    if (VITE_COMMAND.test(path)) return notFound();

    if (incoming.headers.upgrade !== undefined) {
      const isHotReload =
        path === '/' && /^vite-(?:hmr|ping)$/.test(c.req.header('sec-websocket-protocol') ?? '');
      if (!isHotReload) return notFound();
      hotReload.emit('upgrade', incoming, incoming.socket, Buffer.alloc(0));
      return RESPONSE_ALREADY_SENT;
    }

    for (const [name, value] of Object.entries(pageHeaders(nonce))) outgoing.setHeader(name, value);
    const served = await new Promise<boolean>((settle) => {
      outgoing.on('close', () => settle(true));
      vite.middlewares(incoming, outgoing, () => settle(false));
    });
    if (served) return RESPONSE_ALREADY_SENT;
    if (FILE.test(path)) return notFound();
    return c.html(await vite.transformIndexHtml('/index.html', readTextFile('web/index.html')));
  };
}
