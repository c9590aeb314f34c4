import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { createApi } from '../../demo/api.ts';
import { Cellos } from '../../demo/cellos.ts';
import { EventStream, eventOf, isReadable } from '../../demo/event-stream.ts';
import { feed, type Subscriber } from '../../demo/feed.ts';
import { isObject } from '../../demo/json.ts';
import { type Handlers, listen } from '../../demo/listener.ts';
import { problem } from '../../demo/problem.ts';
import { Projection } from '../../demo/projection.ts';
import { controlsOf, type ServerOptions } from '../../demo/server.ts';
import { Broker } from './broker.ts';

const BROKER_TIMEOUT_MS = 1500;

export interface CannedReply {
  status: number;
  contentType: string;
  body: string;
}

export type FaultyServer = Awaited<ReturnType<typeof startFaultyServer>>;

/** The server's snapshots after it has read `stream` at start-up. */
class Snapshots extends Projection {
  frozen = false;

  constructor(stream: EventStream) {
    super();
    for (const entry of stream.read(0, Number.POSITIVE_INFINITY).filter(isReadable)) {
      this.apply(entry.seq, JSON.parse(eventOf(entry).toString()));
    }
  }

  override apply(seq: number, event: unknown) {
    // Formations change through the server's own routes, which need no stream.
    const isFormation = isObject(event) && String(event.type).includes('.formation.');
    super.apply(seq, this.frozen && !isFormation ? undefined : event);
  }
}

/** The simulated server, with a switch for each way a real one fails. */
export async function startFaultyServer({ port, token = randomUUID() }: ServerOptions = {}) {
  const cellos = new Cellos();
  let snapshots = new Snapshots(cellos.stream);
  cellos.projection = snapshots;
  const api = createApi(cellos, token);
  const broker = new Broker();
  const requests: string[] = [];
  /** Each open socket, with the seqs it is not to be sent. */
  const sockets = new Map<Subscriber['webSocket'], Set<number>>();
  let canned: CannedReply | undefined;
  let hasBroker = true;
  let clockOffset = 0;

  const handlers: Handlers = {
    async answer(request) {
      const { pathname, search } = new URL(request.url);
      requests.push(pathname + search);
      if (canned) {
        return new Response(canned.body, {
          status: canned.status,
          headers: { 'content-type': canned.contentType },
        });
      }
      const reply = broker.admit(pathname, await api.fetch(request));
      reply.headers.set('date', new Date(Date.now() + clockOffset).toUTCString());
      if (hasBroker || !reply.ok || pathname !== '/v1/events') return reply;
      await sleep(BROKER_TIMEOUT_MS);
      return problem(503, 'the event store cannot be reached');
    },
    subscribe(subscriber) {
      const { webSocket } = subscriber;
      const leave = hasBroker && broker.addConsumer();
      if (!leave) return webSocket.close(1008, 'subscribe failed');
      webSocket.on('close', leave);
      const { stream } = cellos;
      const withheld = new Set<number>();
      sockets.set(webSocket, withheld);
      webSocket.on('close', () => sockets.delete(webSocket));
      feed(
        { ...subscriber, since: broker.startOf(subscriber.since, stream.lastSeq) },
        {
          lastSeq: stream.lastSeq,
          watch(watcher) {
            webSocket.on('broker', watcher);
            return stream.watch(watcher);
          },
          read(since, limit) {
            const entries = hasBroker ? stream.read(since, limit + withheld.size) : [];
            return entries.filter(({ seq }) => !withheld.has(seq));
          },
        },
      );
    },
  };

  let listener = await listen(handlers, port);
  const dropSockets = () => {
    for (const webSocket of sockets.keys()) webSocket.terminate();
  };

  return {
    ...controlsOf(cellos),
    url: listener.url,
    token,
    /** The path and query of every request and handshake so far. */
    requests,
    broker,
    close: () => listener.close(),
    stop: () => listener.close(),

    /** Comes back on the same port knowing only what the stream holds, so without manifests. */
    async start() {
      snapshots = new Snapshots(cellos.stream);
      cellos.projection = snapshots;
      listener = await listen(handlers, listener.port);
    },

    dropSockets,

    /** A Buffer goes as a binary frame. It may overtake events published in the same tick. */
    sendFrame(frame: string | Buffer) {
      for (const webSocket of sockets.keys()) webSocket.send(frame);
    },

    /** Stores an event that the sockets open now will skip. */
    publishUnstreamed(event: object | string) {
      const seq = cellos.publish(event);
      for (const withheld of sockets.values()) withheld.add(seq);
      return seq;
    },

    /** Messages the server cannot parse: never served, though each counts against a page's limit. */
    skipSeqs(count: number) {
      for (let i = 0; i < count; i++) cellos.publish('not JSON');
    },

    /** `seq` starts again from 1. As on the real server, the snapshots are frozen until a restart. */
    recreateStream() {
      dropSockets();
      cellos.stream = new EventStream();
      snapshots.frozen = true;
    },

    /** As after a long broker outage: `/v1/cells` stops changing until a restart, while `cursor` goes on. */
    freezeSnapshots() {
      snapshots.frozen = true;
    },

    /** How far the `Date` of its replies is ahead. */
    setClockOffset(milliseconds: number) {
      clockOffset = milliseconds;
    },

    answerWith(reply: CannedReply | undefined) {
      canned = reply;
    },

    /** Open sockets stay open and say nothing; new ones are closed; `/v1/events` answers 503, late. */
    loseBroker() {
      hasBroker = false;
    },

    regainBroker() {
      hasBroker = true;
      for (const webSocket of sockets.keys()) webSocket.emit('broker');
    },
  };
}
