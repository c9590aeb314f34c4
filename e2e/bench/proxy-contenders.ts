import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { createClient } from '../../proxy/testing/client.ts';
import { TOKEN } from '../../proxy/testing/mock-server.ts';
import { CACHE, programPath } from '../real/programs.ts';
import { findOnPath, freePort } from '../support/machine.ts';
import { BUILT_CLI, isolatedEnv, ROOT, startProxy } from '../support/proxy.ts';

export const OURS = 'cellctl-webui';
export const KUBECTL = 'kubectl proxy';
export const NGINX = findOnPath('nginx', ['/usr/sbin']);

export type Contender = { name: string; origin: string; cookie: string; stop(): Promise<unknown> };

export function startFileServer(folder: string): Promise<Contender> {
  // Under root, nginx's worker runs as nobody.
  chmodSync(folder, 0o755);
  return startNginx(folder, '', `root ${folder}; default_type application/json; sendfile on;`);
}

/** Each relays to `server`. One that is not installed is left out. */
export async function* startContenders(server: string, folder: string): AsyncGenerator<Contender> {
  yield startConsole(OURS, BUILT_CLI, server);

  const kubectl = debianKubectl();
  if (kubectl) {
    const port = await freePort();
    yield startProgram(KUBECTL, port, folder, kubectl, ['proxy', `--server=${server}`, `--port=${port}`]);
  }

  const barePort = await freePort();
  yield startProgram('bare Node relay', barePort, folder, process.execPath, [
    join(ROOT, 'e2e/bench/bare-relay.js'),
    server,
    String(barePort),
  ]);

  const release = join(CACHE, 'release/bin/cellctl');
  const cellctl = [release, programPath('cellctl')].find(existsSync);
  const build = cellctl === release ? '' : ' (unoptimised build)';
  if (cellctl) yield startConsole(`cellctl webui${build}`, [cellctl, 'webui'], server);

  yield startNginx(
    folder,
    `upstream cellos { server ${new URL(server).host}; keepalive 16; keepalive_requests 1000000; }`,
    `proxy_pass http://cellos; proxy_http_version 1.1; proxy_buffering off; proxy_set_header Connection "";`,
  );
}

async function startConsole(name: string, command: string[], server: string): Promise<Contender> {
  const env = { CELLCTL_WEBUI_BUNDLE_DIR: join(ROOT, 'dist/web') };
  const { link, origin, port, stop } = await startProxy({ command, server, token: TOKEN, env });
  const client = createClient({ port });
  await client.signIn(link);
  return { name, origin, cookie: client.cookie ?? '', stop };
}

async function startNginx(folder: string, upstream: string, location: string): Promise<Contender> {
  const port = await freePort();
  const config = join(folder, `${port}.conf`);
  const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  writeFileSync(
    config,
    `daemon off; worker_processes 1; pid ${port}.pid; events {}
     http { access_log off; keepalive_requests 1000000; ${scratch.join(' ')} ${upstream}
            server { listen 127.0.0.1:${port}; location / { ${location} } } }`,
  );
  return startProgram('nginx', port, folder, NGINX ?? 'nginx', ['-p', folder, '-c', config, '-e', 'stderr']);
}

async function startProgram(
  name: string,
  port: number,
  home: string,
  program: string,
  args: string[],
): Promise<Contender> {
  const child = spawn(program, args, { env: isolatedEnv(home), stdio: 'ignore' });
  const exited = once(child, 'exit');
  const origin = `http://127.0.0.1:${port}`;
  while (!(await fetch(origin, { method: 'HEAD' }).catch(() => false))) {
    if (child.exitCode !== null)
      throw new Error(`${program} ${args.join(' ')} exited with ${child.exitCode}`);
    await pause(20);
  }
  return {
    name,
    origin,
    cookie: 'none=0',
    stop() {
      child.kill();
      return exited;
    },
  };
}

/** Unpacked into the cache, because the package conflicts with any other kubectl that is installed. */
function debianKubectl(): string | undefined {
  const folder = join(CACHE, 'kubectl');
  const program = join(folder, 'usr/bin/kubectl');
  if (!existsSync(program)) {
    mkdirSync(folder, { recursive: true });
    spawnSync('apt-get download kubernetes-client && dpkg -x kubernetes-client_*.deb .', {
      shell: true,
      cwd: folder,
    });
  }
  return existsSync(program) ? program : undefined;
}
