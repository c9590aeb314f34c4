import { setTimeout as sleep } from 'node:timers/promises';
import { Cellos } from '../../demo/cellos.ts';
import { type Entry, EventStream } from '../../demo/event-stream.ts';
import { startServer } from '../../demo/server.ts';
import { type Figure, seconds, whole } from './figure.ts';
import { type EventAt, LAP_EVENTS, ninetyDays } from './real-fleet.ts';
import { now } from './source.ts';
import { withTab } from './tab.ts';

const TARGET = 30_000;
const PATIENCE_MS = 60_000;

/** Makes each event when it is asked for, and notes how many it has served by when. */
class MadeStream extends EventStream {
  readonly served: { events: number; at: number }[] = [];
  readonly #eventAt: EventAt;
  readonly #length: number;

  constructor(eventAt: EventAt, length: number) {
    super();
    this.#eventAt = eventAt;
    this.#length = length;
  }

  override get lastSeq(): number {
    return this.#length;
  }

  override read(since: number, limit: number): Entry[] {
    const length = Math.max(0, Math.min(limit, this.#length - since));
    if (length > 0) this.served.push({ events: length, at: now() });
    return Array.from({ length }, (_, n) => {
      const seq = since + n + 1;
      return { seq, frame: Buffer.from(`{"event":${this.#eventAt(seq - 1)},"seq":${seq}}`) };
    });
  }
}

/** From a link to a moment in `events`, spread over 90 days, to the paint of the event at that moment. */
export async function measureOldMoment(events: number): Promise<Figure[]> {
  const eventAt = ninetyDays(events);
  const cellos = new Cellos();
  for (let index = 0; index < LAP_EVENTS; index++) cellos.publish(eventAt(index));
  const stream = new MadeStream(eventAt, events);
  cellos.stream = stream;
  cellos.projection.cursor = events;
  const server = await startServer({}, cellos);

  const measure = (by: string, at: string, seq: number): Promise<Figure> =>
    withTab(server, async ({ open, page }) => {
      const openedAt = now();
      await open(`/events?at=${at}`);
      const shownAt: number | undefined = await Promise.race([
        page.evaluate((wanted) => probes.eventShown(wanted), seq).catch(() => undefined),
        sleep(PATIENCE_MS, undefined, { ref: false }),
      ]);
      const pages = stream.served.splice(0).filter(({ at }) => at > openedAt && at <= (shownAt ?? now()));
      const fetched = pages.reduce((sum, { events }) => sum + events, 0);
      const outcome = shownAt ? `shown after ${seconds(shownAt - openedAt)}` : 'never shown';
      return {
        what: `Events fetched before an old moment is on screen, by ${by}`,
        measured: `${whole(fetched)} of ${whole(events)}, in ${pages.length} pages; ${outcome}`,
        target: `at most ${whole(TARGET)}`,
        met: shownAt !== undefined && fetched <= TARGET,
      };
    });

  const [early, late] = [0.137, 0.618].map((share) => Math.round(events * share));
  // The millisecond after the event's own.
  const time = new Date(Date.parse(JSON.parse(eventAt(late - 1)).time) + 1).toISOString();
  try {
    return [await measure('`seq`', String(early), early), await measure('time', time, late)];
  } finally {
    await server.close();
  }
}
