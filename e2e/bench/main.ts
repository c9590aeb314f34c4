// `npm run bench [-- [--events N] <part> …]` prints the figures of docs/performance.md.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { LIMITS } from '../../web/src/engine/log/limits.ts';
import { launchOptions } from '../support/browser.ts';
import { measureAnswers, measureRunTerms, OF_MANY_CELLS, OF_REAL_FLEET } from './answers.ts';
import { measureBreakdown } from './breakdown.ts';
import { measureBursts } from './burst.ts';
import { type Figure, seconds, skipped, whole } from './figure.ts';
import { measureFiles } from './files.ts';
import { measureFirstLoad } from './first-load.ts';
import { measureLateStart } from './late-start.ts';
import { measureLink } from './link.ts';
import { measureLatency, measureLoad } from './live.ts';
import { manyCells } from './many-cells.ts';
import { measureFlatness, measureMemory } from './memory.ts';
import { measureNewEvent, measureOverview } from './new-event.ts';
import { measureOldMoment } from './old-moment.ts';
import { measurePipelines } from './pipelines.ts';
import { measureProxy } from './proxy.ts';
import { CI_FLEET, inTurn, MANY_REASONS, type Shape, SIX_CELLS } from './real-fleet.ts';
import { measureRealLoad, measureRealSearch } from './real-server.ts';
import { measureSignatures } from './signatures.ts';
import { type Source, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';
import { measureTimeline } from './timeline.ts';

const SMALLEST = 20_000;

function refuse(message: string): never {
  console.error(message);
  process.exit(1);
}

const { values, positionals: asked } = parseArgs({
  options: { events: { type: 'string', default: String(LIMITS.events) } },
  allowPositionals: true,
});
/** Every size follows from this one, so a smaller one makes a quick trial. */
const events = Number(values.events);
if (!Number.isInteger(events / 1000) || events < SMALLEST || events > LIMITS.events) {
  refuse(`--events takes whole thousands from ${SMALLEST} to ${LIMITS.events}; it is "${values.events}".`);
}
const tenth = events / 10;
const loadSeconds = Math.ceil((60 * events) / LIMITS.events);

function print(...figures: Figure[]): void {
  for (const { what, measured, target, met } of figures) {
    console.log(`| ${what} | ${measured} | ${target} | ${met === undefined ? '' : met ? 'yes' : '**no**'} |`);
  }
}

/** A tab on /events that holds all `count` events of a source. */
function withLoaded(
  count: number,
  use: (source: Source, tab: Tab) => Promise<void>,
  shape?: Iterator<string, never>,
): Promise<void> {
  const inTab = (source: Source) =>
    withTab(source, async (tab) => {
      await tab.load(count);
      await use(source, tab);
    });
  return withSource(count, inTab, shape);
}

async function atWork(source: Source, tab: Tab, count: number, busySeconds: number): Promise<void> {
  const size = `${whole(count)} events`;
  print(...(await measureAnswers(tab, size, OF_REAL_FLEET)));
  print(await measureLatency(source, tab, size));
  print(await measureMemory(source, tab, size));
  print(await measureLoad(source, tab, size, busySeconds));
}

async function onBothShapes(measure: (shape: Shape) => Promise<Figure[]>): Promise<void> {
  for (const shape of [SIX_CELLS, CI_FLEET])
    for (const figure of await measure(shape)) print({ ...figure, what: `${figure.what} (${shape.name})` });
}

type OnLoad = (source: Source, tab: Tab) => Promise<void>;

/** The parts of each shape share one load of the whole window, in this order. */
const ON_ONE_LOAD: [Shape, Record<string, OnLoad>][] = [
  [
    SIX_CELLS,
    {
      'new-event': async (source, tab) => print(...(await measureNewEvent(source, tab, SIX_CELLS))),
      million: (source, tab) => atWork(source, tab, events, loadSeconds),
      flatness: async (source, tab) =>
        print(
          events < LIMITS.events
            ? skipped('Flat memory', 'needs a full window')
            : await measureFlatness(source, tab),
        ),
    },
  ],
  [
    CI_FLEET,
    {
      async ci(source, tab) {
        const size = `${whole(events)} events of a CI fleet`;
        print(await measureMemory(source, tab, size), await measureRunTerms(tab, size));
        print(...(await measureNewEvent(source, tab, CI_FLEET)));
      },
      pipelines: async (_, tab) => print(...(await measurePipelines(tab, events))),
    },
  ],
  [MANY_REASONS, { reasons: async (source, tab) => print(await measureOverview(source, tab, MANY_REASONS)) }],
];

/** What a user waits for most often. The other parts take long, and run only by name or with `all`. */
const USUAL_PARTS = ['million', 'ci', 'pipelines', 'reasons', 'first-load'];

const ALONE: Record<string, () => Promise<void>> = {
  recent: () => withLoaded(tenth, (source, tab) => atWork(source, tab, tenth, Math.ceil(loadSeconds / 4))),
  cells: () =>
    withLoaded(
      events,
      async (source, tab) => {
        const size = `${whole(events)} events of up to ${whole(tenth)} cells`;
        print(...(await measureAnswers(tab, size, OF_MANY_CELLS)), await measureMemory(source, tab, size));
      },
      manyCells(tenth),
    ),
  burst: () => onBothShapes((shape) => withSource(events, measureBursts, inTurn(shape.play()))),
  load: () => onBothShapes((shape) => measureRealLoad(events, shape)),
  search: () => onBothShapes((shape) => measureRealSearch(5 * events, shape)),
  files: () => onBothShapes((shape) => measureFiles(events, shape)),
  breakdown: async () => print(...(await measureBreakdown(events))),
  link: async () => print(...(await measureLink(tenth, events / 100))),
  'old-moment': async () => print(...(await measureOldMoment(5 * events))),
  signatures: async () => print(...(await measureSignatures(tenth))),
  'first-load': async () => print(...(await measureFirstLoad())),
  'late-start': async () => print(...(await measureLateStart(0.3 * events, 0.9 * events))),
  async timeline() {
    const browser = await chromium.launch(launchOptions());
    print(...(await measureTimeline(browser).finally(() => browser.close())));
  },
  proxy: async () => print(...(await measureProxy())),
};

const durations: string[] = [];

/** A part that fails says so, and leaves the others their turn. */
async function run(name: string, part: () => Promise<void>): Promise<void> {
  const startedAt = performance.now();
  await part().catch((error) => {
    console.error(error);
    print({ what: name, measured: 'failed; the error is above', target: '', met: false });
    process.exitCode = 1;
  });
  durations.push(`${name} ${seconds(performance.now() - startedAt)}`);
}

const names = [...ON_ONE_LOAD.flatMap(([, parts]) => Object.keys(parts)), ...Object.keys(ALONE), 'all'];
const unknown = asked.find((name) => !names.includes(name));
if (unknown) refuse(`There is no part "${unknown}". The parts are ${names.join(', ')}.`);
const isAsked = (name: string): boolean =>
  asked.includes('all') || (asked.length === 0 ? USUAL_PARTS : asked).includes(name);

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}\n`);
console.log('| What | Measured | Target | Met |\n|---|---|---|---|');
for (const [shape, parts] of ON_ONE_LOAD) {
  const sharing = Object.keys(parts).filter(isAsked);
  const inTab: OnLoad = async (source, tab) => {
    for (const name of sharing) await parts[name](source, tab);
  };
  if (sharing.length > 0)
    await run(sharing.join(' and '), () => withLoaded(events, inTab, inTurn(shape.play())));
}
for (const name of Object.keys(ALONE).filter(isAsked)) await run(name, ALONE[name]);
console.log(`\nTook: ${durations.join(', ')}.`);
