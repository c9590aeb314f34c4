import { problem } from '../../demo/problem.ts';

/** A consumer stays this long after its request or socket has ended. */
const LINGER_MS = 300_000;

/** What differs between releases of nats-server, and the consumers that readers leave on it. */
export class Broker {
  /** The current release keeps a socket whose `since` is past the end silent until the stream gets there. */
  waitsForSince = true;
  /** 1,000 on the current release, and no limit on 2.9. */
  maxConsumers = Infinity;
  consumersMade = 0;
  readonly #consumers = new Set<{ goesAt: number }>();

  get consumers(): number {
    for (const consumer of this.#consumers)
      if (consumer.goesAt <= Date.now()) this.#consumers.delete(consumer);
    return this.#consumers.size;
  }

  /** Gives a function to call when the reader leaves, or nothing if the broker is full. */
  addConsumer(): (() => void) | undefined {
    if (this.consumers >= this.maxConsumers) return undefined;
    const consumer = { goesAt: Infinity };
    this.#consumers.add(consumer);
    this.consumersMade++;
    return () => {
      consumer.goesAt = Date.now() + LINGER_MS;
    };
  }

  /** A page of events leaves a consumer too, and is refused if the broker is full. */
  admit(path: string, reply: Response): Response {
    if (!reply.ok || !path.startsWith('/v1/events')) return reply;
    const leave = this.addConsumer();
    leave?.();
    return leave ? reply : problem(503, 'the event store cannot be reached');
  }

  /** The `seq` after which a new socket starts. */
  startOf(since: number | undefined, lastSeq: number): number {
    return since !== undefined && (this.waitsForSince || since < lastSeq) ? since : lastSeq;
  }
}
