import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import dnsPacket, { type Answer } from 'dns-packet';

export type DnsServer = Awaited<ReturnType<typeof startDnsServer>>;

/** Answers A queries on loopback from `zone`, which may be changed at any time. It signs nothing. */
export async function startDnsServer() {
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
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return { zone, endpoint: `127.0.0.1:${socket.address().port}`, close: () => socket.close() };
}
