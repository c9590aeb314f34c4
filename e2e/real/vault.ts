import { randomUUID } from 'node:crypto';
import { freePort } from '../support/machine.ts';
import { startDaemon } from './processes.ts';
import { VAULT } from './programs.ts';

const POLICY =
  'path "secret/data/*" { capabilities = ["read"] }\npath "secret/data/FORBIDDEN" { capabilities = ["deny"] }';

export type Vault = Awaited<ReturnType<typeof startVault>>;

/** Vault in dev mode on loopback, with an AppRole that may read every secret but FORBIDDEN. */
export async function startVault(home: string, secrets: readonly string[]) {
  const [address, token] = [`127.0.0.1:${await freePort()}`, randomUUID()];
  const args = [
    'server',
    '-dev',
    '-dev-no-store-token',
    `-dev-listen-address=${address}`,
    `-dev-root-token-id=${token}`,
  ];
  const daemon = await startDaemon(VAULT, args, { HOME: home }, /Development mode should NOT/);
  const [, unsealKey] = /Unseal Key: (\S+)/.exec(daemon.output) ?? [];

  const send = (path: string, body?: object, method = body ? 'POST' : 'GET') =>
    fetch(`http://${address}/v1/${path}`, {
      method,
      headers: { 'X-Vault-Token': token },
      body: JSON.stringify(body),
    });

  async function call(path: string, body?: object, method?: string) {
    const reply = await send(path, body, method);
    if (!reply.ok) throw new Error(`Vault answered ${reply.status} for ${path}: ${await reply.text()}`);
    return reply.status === 204 ? undefined : (await reply.json()).data;
  }

  await call('sys/auth/approle', { type: 'approle' });
  await call('sys/policies/acl/cells', { policy: POLICY });
  await call('auth/approle/role/cells', { token_policies: ['cells'], token_ttl: '1h' });
  for (const name of secrets) await call(`secret/data/${name}`, { data: { [name]: 'made-up' } });

  return {
    address,

    /** The supervisor's settings, with a new secret id. Tokens that are got with it are marked as `owner`'s. */
    async settingsFor(owner: string) {
      const metadata = JSON.stringify({ owner });
      return {
        CELLOS_BROKER: 'vault-approle',
        CELLOS_VAULT_ADDR: `http://${address}`,
        CELLOS_VAULT_ROLE_ID: (await call('auth/approle/role/cells/role-id')).role_id,
        CELLOS_VAULT_SECRET_ID: (await call('auth/approle/role/cells/secret-id', { metadata })).secret_id,
      };
    },

    changeRole: (settings: object) => call('auth/approle/role/cells', settings),

    destroySecretId: (id: string) => call('auth/approle/role/cells/secret-id/destroy', { secret_id: id }),

    /** The owners of the tokens that still work. */
    async liveOwners(): Promise<Set<string>> {
      const { keys } = await call('auth/token/accessors', undefined, 'LIST');
      const owners = new Set<string>();
      for (const accessor of keys) {
        const reply = await send('auth/token/lookup-accessor', { accessor });
        // A token can be listed and not honoured: it has just expired, or a hang cut its login off.
        if (reply.status === 403 || reply.status === 404) continue;
        const { data, errors } = await reply.json();
        // The token was removed between the listing and this look-up.
        if (String(errors).includes('invalid accessor')) continue;
        if (!reply.ok) throw new Error(`Vault answered ${reply.status} for an accessor: ${errors}`);
        const { meta } = data;
        if (meta?.owner) owners.add(meta.owner);
      }
      return owners;
    },

    seal: () => call('sys/seal', {}),
    unseal: () => call('sys/unseal', { key: unsealKey }),
    hang: () => daemon.signal('SIGSTOP'),
    resume: () => daemon.signal('SIGCONT'),
    stop: daemon.kill,
  };
}
