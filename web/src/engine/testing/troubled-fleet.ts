import fc from 'fast-check';
import { Random } from '../../../../demo/fleet/random.ts';
import { readEnvelope } from '../log/envelope.ts';
import { missingIn } from '../log/ranges.ts';
import { QUESTIONS } from '../questions.ts';
import { Context } from '../state/context.ts';
import { Store } from '../state/store.ts';
import { fixture, SMALL } from './contexts.ts';
import { plannedRun, witness } from './witness.ts';

const RECORDED = ['events.jsonl', 'traffic.jsonl'].flatMap((name) =>
  fixture(name)
    .trim()
    .split('\n')
    .map((line) => readEnvelope(line).value),
);
/** Its export fails, and the run then ends well. */
const RETRIED = fixture('faults/retried-publish.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const STARTS_AT = Date.UTC(2026, 11, 1);
const PHASES = ['created', 'running', 'degraded', 'failed'];
const MANIFEST = { coordinator: 'a', members: [{ id: 'a' }, { id: 'has-identity' }] };

/** A new pipeline begins every two minutes. */
function inPipeline(event) {
  const externalRunId = String(Math.floor((Date.parse(event.time) - STARTS_AT) / 120_000));
  return { ...event, data: { ...event.data, correlation: { externalRunId } } };
}

function fleetOf(plans, seed: number) {
  const random = new Random(seed);
  const made = witness(plans).events.map((event) => (seed % 2 === 0 ? event : inPipeline(event)));
  const from = random.between(0, RECORDED.length - 60);
  const cells = new Set(RECORDED.slice(from, from + 60).map(({ data }) => data.cellId ?? 'none'));
  const recorded = [...RETRIED, ...RECORDED.filter(({ data }) => cells.has(data.cellId))].map((event, n) => ({
    ...event,
    time: new Date(STARTS_AT + n * 900).toISOString(),
  }));
  const createdAt = random.between(0, 120_000);
  const phases = PHASES.map((phase, n) => ({
    id: phase,
    type: `dev.cellos.events.cell.formation.v1.${phase}`,
    time: new Date(STARTS_AT + createdAt + n * 9000).toISOString(),
    data: { formationId: 'f-1', formationName: 'web', failedCellIds: n > 1 ? ['a'] : [] },
  }));
  // Some are lost on the way to the broker, some are stored late, and some twice.
  const stored = [...made, ...recorded]
    .filter(() => !random.chance(0.03))
    .flatMap((event) =>
      random.chance(0.1)
        ? [
            [event, 0],
            [event, 20_000],
          ]
        : [[event, random.chance(0.05) ? 5000 : 0]],
    )
    .concat(phases.map((event) => [event, 0]))
    .map(([value, delay]) => ({ value, time: Date.parse(value.time), delay }))
    .sort((a, b) => a.time + a.delay - b.time - b.delay);
  const events = stored
    .map(({ value, time }, n) => ({ seq: n + 1, value, time, text: JSON.stringify(value) }))
    // Some the console misses for good, and some it fetches later.
    .filter(
      ({ value, seq }) =>
        value.id === 'created' || seq === 1 || seq === stored.length || !random.chance(0.01),
    )
    .map((event) => ({ ...event, isFetchedLater: event.seq > 1 && random.chance(0.1) }));
  return { events };
}

export type Fleet = ReturnType<typeof fleetOf>;

/** Overlapping runs, a piece of the real recordings and a formation, with lost, late and repeated events. */
export const fleets = fc
  .tuple(fc.array(plannedRun, { minLength: 3, maxLength: 12 }), fc.nat())
  .map(([plans, seed]) => fleetOf(plans, seed));

const FILTERS = [
  ...['tennant:acme', 'tenant:acme'],
  ...['', '', 'formation:web', 'web', 'is:failure', 'cell:a', 'time:>-30s', 'duration:>1s'],
  ...['state:failed', 'cause:unrevoked', 'type:destroyed', 'is:copy', '-is:copy', 'revocation', 'seq:>20'],
];

/** Every parameter that any question takes. */
export const params = fc
  .record({
    q: fc.constantFrom(...FILTERS),
    sort: fc.record({
      key: fc.constantFrom('name', 'name', 'state', 'duration', 'took'),
      isReversed: fc.boolean(),
    }),
    by: fc.constantFrom('formation', 'formation', 'cause', 'spec', 'is', 'data.exitCode', -3),
    list: fc.constantFrom('events', 'runs'),
    field: fc.constantFrom(undefined, 'cell', 'formation', 'who', 'type', 'tenant'),
    seq: fc.integer({ min: 1, max: 60 }),
    rangeMs: fc.constantFrom(undefined, 30_000),
    cell: fc.constantFrom(undefined, undefined, 'a'),
  })
  .map((drawn) => ({
    ...drawn,
    ...{
      id: 'a',
      key: 'web',
      typed: '',
      offset: 0,
      limit: 500,
      paths: ['data.exitCode'],
      opened: [],
      ids: [],
    },
    policy: { cap: 1, allowlist: [], rejects: true },
  }));

export type Params = typeof params extends fc.Arbitrary<infer Drawn> ? Drawn : never;

function listFormation(store: Store) {
  if (store.formations.entries.has('f-1'))
    store.formations.list([{ id: 'f-1', name: 'web', state: 'pending', manifest: MANIFEST }], 0);
}

function storeOf(events: Fleet['events']) {
  const store = new Store(SMALL);
  for (const event of events) store.append(event);
  const range = { from: 1, to: store.cursor };
  store.setGaps(
    range,
    missingIn(
      range,
      events.map(({ seq }) => seq),
    ),
  );
  listFormation(store);
  return store;
}

export const storeUpTo = ({ events }: Fleet, last: number) =>
  storeOf(events.filter(({ seq }) => seq <= last));

/** A store that a fleet's events come to, and its clock. */
export class World {
  readonly #receipts: [share: number, waitMs: number][] = [];
  readonly #received = new Set<Fleet['events'][number]>();

  constructor(
    readonly fleet: Fleet,
    readonly store = new Store(SMALL),
    public now = STARTS_AT,
  ) {}

  /** Follows the stream up to a share of it, after fetching what was left for later. */
  receive(share: number, waitMs: number) {
    const { store, fleet } = this;
    this.#receipts.push([share, waitMs]);
    const due = fleet.events.slice(0, 20 + Math.ceil(share * fleet.events.length));
    const isDue = (event) =>
      !this.#received.has(event) && (event.seq < store.cursor || !event.isFetchedLater || share >= 1);
    for (const event of due.filter(isDue)) {
      const jump = { from: store.cursor + 1, to: event.seq - 1 };
      if (event.seq < store.cursor) {
        store.insert([event]);
        store.setGaps({ from: event.seq, to: event.seq }, []);
      } else {
        if (jump.from <= jump.to) store.log.seal();
        if (jump.from <= jump.to) store.setGaps(jump, [jump]);
        store.append(event);
      }
      this.#received.add(event);
      this.now = Math.max(this.now, event.time);
    }
    listFormation(store);
    this.now += waitMs;
  }

  /** One that got the same events in the same way, and has been asked nothing. */
  anew() {
    const world = new World(this.fleet);
    for (const receipt of this.#receipts) world.receive(...receipt);
    return world;
  }

  async ask(name: string, asked: Params, at?: number, time?: number) {
    const context = new Context(this.store, { at, time, isUtc: true }, { now: () => this.now }, this.now);
    try {
      const answer = await QUESTIONS[name].answer(context, asked);
      const file = answer instanceof Blob ? answer : answer?.file;
      return file ? await file.text() : structuredClone(answer);
    } catch (error) {
      return { thrown: String(error) };
    }
  }
}
