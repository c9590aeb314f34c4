import { Cellos } from '../../../../demo/cellos.ts';
import { type Entry, EventStream } from '../../../../demo/event-stream.ts';
import { runEvents } from '../../../../demo/events.ts';

const STEPS = /(network_scope|started|command.v1.completed|destroyed)$/;
const scriptOf = (exitCode: number) =>
  runEvents({ cellId: '@cell', exitCode, stub: true, ttlSeconds: 600 })
    .filter(({ type }) => STEPS.test(type))
    .map((event) => JSON.stringify({ ...event, id: '@id', time: '@time' }));
const SCRIPTS = [scriptOf(0), scriptOf(2)];

/**
 * Millions of events, made up as they are read. Run `n` is cell `job-n`, has the four events from
 * `4n + 1` on, and fails if `n` is a multiple of 100.
 */
export class LongStream extends EventStream {
  /** How many events have been read. */
  served = 0;
  /** Gives an event another text, or with `null` makes it a message that is not JSON. */
  alter: (seq: number, text: string) => string | null = (_, text) => text;
  #first = 1;
  readonly #endsAt = Math.floor(Date.now() / 1000) * 1000;

  constructor(
    readonly length: number,
    readonly intervalMs = 1000,
  ) {
    super();
  }

  /** A server on this stream, with empty lists. */
  get cellos() {
    const cellos = Object.assign(new Cellos(), { stream: this });
    cellos.projection.cursor = this.length;
    return cellos;
  }

  override get lastSeq() {
    return this.length + super.lastSeq;
  }

  timeOf(seq: number) {
    return this.#endsAt - (this.length - seq) * this.intervalMs;
  }

  isoOf(seq: number) {
    return new Date(this.timeOf(seq)).toISOString();
  }

  textOf(seq: number) {
    const run = Math.floor((seq - 1) / 4);
    const template = SCRIPTS[Number(run % 100 === 0)][(seq - 1) % 4];
    return template
      .replaceAll('@cell', `job-${run}`)
      .replace('@id', `id-${seq}`)
      .replace('@time', this.isoOf(seq));
  }

  override append(json: string | undefined) {
    return this.length + super.append(json);
  }

  override trim(firstSeqKept: number) {
    this.#first = firstSeqKept;
  }

  override read(since: number, limit: number): Entry[] {
    const entries: Entry[] = [];
    for (let seq = Math.max(since + 1, this.#first); seq <= this.lastSeq && entries.length < limit; seq++) {
      const [added] = seq > this.length ? super.read(seq - this.length - 1, 1) : [];
      const text = added
        ? String(added.frame)
            .slice(9)
            .replace(/,"seq":\d+}$/, '')
        : this.alter(seq, this.textOf(seq));
      entries.push({ seq, frame: Buffer.from(!text ? '' : `{"event":${text},"seq":${seq}}`) });
    }
    this.served += entries.length;
    return entries;
  }
}
