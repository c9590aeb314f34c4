import { join } from 'node:path';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { expect } from '@playwright/test';
import { freePort } from '../support/machine.ts';
import { type Daemon, startDaemon } from './processes.ts';
import { type BrokerAge, brokerPath } from './programs.ts';

const STREAM = 'CELLOS_EVENTS';
const TIMEOUT = { timeout: 30_000 };

export interface BrokerOptions {
  age?: BrokerAge;
  /** Three nodes, with a copy of the stream on each. */
  isCluster?: boolean;
  /** The server reaches the broker through a relay, which a test can cut. */
  isRelayed?: boolean;
}

interface Reply {
  error?: { description: string };
  seq?: number;
  config?: object;
  consumers?: string[];
  state?: { consumer_count: number };
  cluster?: { leader?: string };
}

async function nodesOf(storeDir: string, count: number) {
  const ports = [];
  for (let n = 0; n < count; n++)
    ports.push({ port: await freePort(), route: `nats://127.0.0.1:${await freePort()}` });
  const routes = ports.map(({ route }) => route).join(',');
  return ports.map(({ port, route }, n) => {
    const name = `node-${n}`;
    const own = [
      '--jetstream',
      '--addr',
      '127.0.0.1',
      '--port',
      String(port),
      '--store_dir',
      join(storeDir, name),
    ];
    const shared = ['--name', name, '--cluster_name', 'fleet', '--cluster', route, '--routes', routes];
    return { name, url: `nats://127.0.0.1:${port}`, args: count > 1 ? [...own, ...shared] : own };
  });
}

/** nats-server with JetStream on loopback, and a connection to it. */
export async function startBroker(
  storeDir: string,
  { age = 'current', isCluster = false }: BrokerOptions = {},
) {
  const nodes = await nodesOf(storeDir, isCluster ? 3 : 1);
  const daemons = new Map<string, Daemon>();
  let connection: NatsConnection;

  async function connectToLiving() {
    const servers = nodes.filter(({ name }) => daemons.has(name)).map(({ url }) => url);
    connection = await connect({ servers, reconnect: false });
  }

  async function start() {
    for (const { name, args } of nodes)
      daemons.set(name, await startDaemon(brokerPath(age), args, {}, /Server is ready/));
    await connectToLiving();
  }

  async function ask(subject: string, body = '', timeout = TIMEOUT): Promise<Reply> {
    const reply = (await connection.request(subject, body, timeout)).json<Reply>();
    if (reply.error) throw new Error(`${subject}: ${reply.error.description}`);
    return reply;
  }

  /** A cluster answers nothing until it has a leader. */
  const askOnceLed = (subject: string, body = '', isLed = (_: Reply) => true) =>
    expect(async () => expect(isLed(await ask(subject, body, { timeout: 2000 }))).toBe(true)).toPass({
      timeout: 60_000,
    });
  const info = () => ask(`$JS.API.STREAM.INFO.${STREAM}`);

  await start();
  if (isCluster) {
    const config = { name: STREAM, subjects: ['cellos.events.>'], num_replicas: nodes.length };
    await askOnceLed(`$JS.API.STREAM.CREATE.${STREAM}`, JSON.stringify(config));
  }
  return {
    url: nodes[0].url,
    start,

    async kill() {
      await Promise.all([...daemons.values()].map((daemon) => daemon.kill()));
      await connection.close();
    },

    /** Kills the node that leads the stream, and waits until another does. */
    async killLeader() {
      const leader = (await info()).cluster?.leader ?? '';
      await daemons.get(leader).kill();
      daemons.delete(leader);
      await connection.close();
      await connectToLiving();
      await askOnceLed(`$JS.API.STREAM.INFO.${STREAM}`, '', ({ cluster }) =>
        daemons.has(cluster?.leader ?? ''),
      );
    },

    /** Resolves to the event's `seq` once it is stored. For load, keep many in flight. */
    async publish(event: object | string, subject = 'cellos.events.v1') {
      const { seq } = await ask(subject, typeof event === 'string' ? event : JSON.stringify(event));
      return Number(seq);
    },

    /** The broker's own count. */
    consumers: async () => Number((await info()).state?.consumer_count),

    consumerNames: async () => (await ask(`$JS.API.CONSUMER.NAMES.${STREAM}`)).consumers ?? [],

    /** Drops the events up to and including `upToSeq`; all of them by default. */
    async purge(upToSeq?: number) {
      await ask(
        `$JS.API.STREAM.PURGE.${STREAM}`,
        upToSeq === undefined ? '' : JSON.stringify({ seq: upToSeq + 1 }),
      );
    },

    async limitConsumers(most: number) {
      const { config } = await info();
      await ask(`$JS.API.STREAM.UPDATE.${STREAM}`, JSON.stringify({ ...config, max_consumers: most }));
    },

    async recreateStream() {
      const { config } = await info();
      await ask(`$JS.API.STREAM.DELETE.${STREAM}`);
      await ask(`$JS.API.STREAM.CREATE.${STREAM}`, JSON.stringify(config));
    },
  };
}
