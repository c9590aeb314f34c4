import { setTimeout as sleep } from 'node:timers/promises';
import { withBarePage } from './bare-page.ts';
import { type Figure, whole } from './figure.ts';
import { median } from './median.ts';
import type { Source } from './source.ts';
import { withTab } from './tab.ts';

// A page that has only just loaded is still compiling and painting.
const REST_MS = 1000;

/** `prepare` opens a page that follows the stream, and gives what says when it has taken the burst in. */
function rateOf(source: Source, count: number, prepare: () => Promise<{ done: Promise<number> }>) {
  return source.asBurst(count, async (send) => {
    const { done } = await prepare();
    await sleep(REST_MS);
    const sentAt = send();
    return count / (((await done) - sentAt) / 1000);
  });
}

/** From the server's first frame, to the page painting the count of a search over all of them. */
function consoleRate(source: Source, count: number) {
  return withTab(source, (tab) =>
    rateOf(source, count, async () => {
      await tab.open('/events?q=source:*');
      await tab.caughtUp();
      return { done: tab.shown(`[data-matches="${count}"]`) };
    }),
  );
}

function bareRate(source: Source, count: number) {
  return withBarePage(
    source,
    'document.body.append(document.createElement("hr"));',
    ({ page, open, shown }) =>
      rateOf(source, count, async () => {
        await open('/');
        await shown('hr');
        return {
          done: page.evaluate(
            (since, more) => probes.parseFrames(since, since + more),
            source.lastSeq(),
            count,
          ),
        };
      }),
  );
}

function figureOf(count: number, ours: number, bare: number): Figure {
  return {
    what: `Burst of ${whole(count)} events, applied and searchable`,
    measured: `${whole(ours)}/s, ${(ours / bare).toFixed(1)}× the bare page's ${whole(bare)}/s`,
    target: '',
    met: undefined,
  };
}

/** A tenth of the source's events, then all. The bare page keeps nothing, so it has one rate for both. */
export async function measureBursts(source: Source): Promise<Figure[]> {
  const all = source.lastSeq();
  const tenth = Math.ceil(all / 10);
  const [ours, bare]: number[][] = [[], []];
  for (let round = 0; round < 3; round++) {
    ours.push(await consoleRate(source, tenth));
    bare.push(await bareRate(source, tenth));
  }
  return [
    figureOf(tenth, median(ours), median(bare)),
    figureOf(all, await consoleRate(source, all), median(bare)),
  ];
}
