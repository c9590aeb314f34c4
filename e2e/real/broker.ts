import { connect, type NatsConnection } from '@nats-io/transport-node';
import { freePort } from '../support/machine.ts';
import { type Daemon, startDaemon } from './processes.ts';
import { findNatsServer } from './programs.ts';

const STREAM = 'CELLOS_EVENTS';
const TIMEOUT = { timeout: 30_000 };

interface Reply {
  error?: { description: string };
  seq?: number;
  config?: object;
}

/** A nats-server with JetStream on loopback, and a connection to it. */
export async function startBroker(storeDir: string) {
  const port = await freePort();
  const url = `nats://127.0.0.1:${port}`;
  const args = ['--jetstream', '--addr', '127.0.0.1', '--port', String(port), '--store_dir', storeDir];
  let daemon: Daemon;
  let connection: NatsConnection;

  async function start() {
    daemon = await startDaemon(findNatsServer() ?? 'nats-server', args, {}, /Server is ready/);
    connection = await connect({ servers: url, reconnect: false });
  }

  async function ask(subject: string, body = ''): Promise<Reply> {
    const reply = (await connection.request(subject, body, TIMEOUT)).json<Reply>();
    if (reply.error) throw new Error(`${subject}: ${reply.error.description}`);
    return reply;
  }

  await start();
  return {
    url,
    start,

    async kill() {
      await daemon.kill();
      await connection.close();
    },

    /** Resolves to the event's `seq` once it is stored. For load, keep many in flight. */
    async publish(event: object | string) {
      const { seq } = await ask(
        'cellos.events.v1',
        typeof event === 'string' ? event : JSON.stringify(event),
      );
      return Number(seq);
    },

    /** Drops the events up to and including `upToSeq`; all of them by default. */
    async purge(upToSeq?: number) {
      await ask(
        `$JS.API.STREAM.PURGE.${STREAM}`,
        upToSeq === undefined ? '' : JSON.stringify({ seq: upToSeq + 1 }),
      );
    },

    async recreateStream() {
      const { config } = await ask(`$JS.API.STREAM.INFO.${STREAM}`);
      await ask(`$JS.API.STREAM.DELETE.${STREAM}`);
      await ask(`$JS.API.STREAM.CREATE.${STREAM}`, JSON.stringify(config));
    },
  };
}
