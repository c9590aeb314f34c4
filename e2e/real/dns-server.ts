import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import dnsPacket, { type Answer } from 'dns-packet';

export type DnsServer = Awaited<ReturnType<typeof startDnsServer>>;

/** Answers A queries, by default on loopback, from `zone`, which may be changed at any time. It signs nothing. */
export async function startDnsServer({ address, port } = { address: '127.0.0.1', port: 0 }) {
  const zone = new Map<string, string[]>();
  const socket = createSocket('udp4');
  socket.on('message', (message, sender) => {
    const { id, questions = [] } = dnsPacket.decode(message);
    const answers = questions.flatMap(({ name, type }): Answer[] =>
      type === 'A' ? (zone.get(name.toLowerCase()) ?? []).map((data) => ({ type, name, ttl: 1, data })) : [],
    );
    const flags = dnsPacket.RECURSION_DESIRED | dnsPacket.RECURSION_AVAILABLE;
    socket.send(
      dnsPacket.encode({ type: 'response', id, flags, questions, answers }),
      sender.port,
      sender.address,
    );
  });
  await once(socket.bind(port, address), 'listening');
  return { zone, endpoint: `${address}:${socket.address().port}`, close: () => socket.close() };
}
