import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, ratioFigure, whole } from './figure.ts';
import { median } from './median.ts';
import { inTurn, type Shape } from './real-fleet.ts';
import { now, type Source, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';

const OVERVIEW = { name: 'the overview', address: '/', ready: '[data-incident]' };
const viewsOf = ({ cell }: Shape) => [
  OVERVIEW,
  { name: '/jobs', address: '/jobs', ready: '[aria-label="Jobs"] .table-entry' },
  { name: '/runs', address: '/runs', ready: '[aria-label="Runs"] .table-entry' },
  { name: '/cells', address: '/cells', ready: '[aria-label="Cells"] .table-entry' },
  { name: "a cell's page", address: `/cells/${cell}`, ready: 'main .table-entry' },
  { name: 'the timeline', address: '/timeline', ready: '.timeline-plot canvas' },
];
const FEW_RUNS = 200;
const ROUNDS = 2;
/** In all, about as many as one run of each cell has. */
const EVENTS_A_ROUND = 22;
const BETWEEN_MS = 50;
const SETTLE_MS = 1200;
const TARGET = 1.5;
const OVERVIEW_TARGET_MS = 1000;

/** A fleet, the tab that follows it, and what the events on the present view have cost so far. */
interface Side {
  source: Source;
  tab: Tab;
  delays: number[];
  processorMs: number;
}

const runsIn = (source: Source, { lapEvents, lapRuns }: Shape): string =>
  whole((source.lastSeq() / lapEvents) * lapRuns);

async function sendRound(side: Side): Promise<void> {
  const { source, tab } = side;
  const before = await tab.processorMs();
  for (let n = 0; n < EVENTS_A_ROUND; n++) {
    const painted = tab.shown(`[data-seq="${source.lastSeq() + 1}"]`);
    await sleep(BETWEEN_MS);
    const sentAt = now();
    source.fill(1);
    side.delays.push((await painted) - sentAt);
  }
  side.processorMs += (await tab.processorMs()) - before;
}

async function compare(fleets: { source: Source; tab: Tab }[], shape: Shape): Promise<Figure[]> {
  const [many, few] = fleets.map(({ source }) => runsIn(source, shape));
  const figures: Figure[] = [];
  for (const { name, address, ready } of viewsOf(shape)) {
    const sides: Side[] = fleets.map((fleet) => ({ ...fleet, delays: [], processorMs: 0 }));
    for (const { tab } of sides) await tab.visit(address, ready);
    // Or collecting what the load and the last view left would be put down to these events.
    for (const { tab } of sides) await tab.memory();
    await sleep(SETTLE_MS);
    // In turns, so that a busy moment on the machine costs both alike.
    for (let round = 0; round < ROUNDS; round++) for (const side of sides) await sendRound(side);
    const [large, small] = sides.map(({ delays, processorMs }) => ({
      paint: median(delays),
      slowPaint: delays.toSorted((a, b) => a - b)[Math.floor(0.9 * delays.length)],
      processor: processorMs / delays.length,
    }));
    const both = (key: keyof typeof large) =>
      `${large[key].toFixed(0)} ms against ${small[key].toFixed(0)} ms`;
    figures.push(
      ratioFigure(
        `One new event on ${name}, at ${many} runs against ${few} (${shape.name})`,
        Math.max(large.processor / small.processor, large.paint / small.paint),
        TARGET,
        `processor ${both('processor')}; to its paint ${both('paint')}; p90 ${both('slowPaint')}`,
      ),
    );
  }
  return figures;
}

export async function measureOverview(source: Source, tab: Tab, shape: Shape): Promise<Figure> {
  const startedAt = now();
  await tab.visit('/?range=all', OVERVIEW.ready);
  const ms = now() - startedAt;
  return {
    what: `The overview's incidents, after loading ${runsIn(source, shape)} runs (${shape.name})`,
    measured: `${whole(ms)} ms`,
    target: `at most ${whole(OVERVIEW_TARGET_MS)} ms`,
    met: ms <= OVERVIEW_TARGET_MS,
  };
}

/** The tab has just loaded all of `source`, and is left on /events. */
export async function measureNewEvent(source: Source, tab: Tab, shape: Shape): Promise<Figure[]> {
  const overview = await measureOverview(source, tab, shape);
  const events = Math.round((FEW_RUNS / shape.lapRuns) * shape.lapEvents);
  const beside = (small: Source) =>
    withTab(small, async (smallTab) => {
      await smallTab.load(events);
      return compare(
        [
          { source, tab },
          { source: small, tab: smallTab },
        ],
        shape,
      );
    });
  const figures = await withSource(events, beside, inTurn(shape.play()));
  await tab.visit('/events', '[aria-label="Events"] .table-entry');
  return [overview, ...figures];
}
