import { setTimeout as sleep } from 'node:timers/promises';
import { type Figure, megabytes, seconds, whole } from './figure.ts';
import { manyCells } from './many-cells.ts';
import { now, type Source, withSource } from './source.ts';
import { type Tab, withTab } from './tab.ts';
import { openTunnel, THIN, THIN_WORDS } from './tunnel.ts';

const TARGET = 6;

type Weigh = (what: string, work: () => Promise<unknown>) => Promise<Figure>;

/** A tab behind a thin tunnel. `weigh` holds the bytes through it against those that the server sent the proxy. */
async function withScales<Result>(
  source: Source,
  use: (tab: Tab, weigh: Weigh) => Promise<Result>,
): Promise<Result> {
  const upstream = await openTunnel(Number(new URL(source.url).port));
  async function inTab(tab: Tab): Promise<Result> {
    // A visit without the link puts the page's own files in the cache.
    await tab.page.goto(`${tab.origin}/events`);
    await tab.shown('[data-connection="signed-out"]');
    // The page keeps asking whether it is signed in, so the tunnel never falls wholly silent.
    while (tab.tunnel.takeBytes() > 5000) await sleep(1000);
    return use(tab, async (what, work) => {
      for (const tunnel of [upstream, tab.tunnel]) tunnel.takeBytes();
      const startedAt = now();
      await work();
      const ms = now() - startedAt;
      const [json, link] = [upstream, tab.tunnel].map((tunnel) => tunnel.takeBytes());
      return {
        what: `Bytes on the link, against their JSON: ${what}`,
        measured: `1/${(json / link).toFixed(1)}: ${megabytes(link)} against ${megabytes(json)}; ${seconds(ms)} at ${THIN_WORDS}`,
        target: `at most 1/${TARGET}`,
        met: json / link >= TARGET,
      };
    });
  }
  return withTab({ ...source, url: upstream.origin }, inTab, { line: THIN }).finally(upstream.close);
}

export async function measureLink(events: number, cells: number): Promise<Figure[]> {
  const history = await withSource(events, (source) =>
    withScales(source, async (tab, weigh) => {
      const stream = async () => {
        await source.flow(5000, 3);
        await tab.caughtUp();
      };
      const untargeted = { target: '', met: undefined };
      return [
        await weigh(`${whole(events)} events of history`, () => tab.load(events)),
        { ...(await weigh('the stream at 5,000 events/s', stream)), ...untargeted },
      ];
    }),
  );
  const snapshots = await withSource(
    0,
    (source) => {
      source.fillUntilCells(cells);
      source.keepOnlySnapshots();
      return withScales(source, (tab, weigh) =>
        weigh(`the snapshot of ${whole(cells)} cells`, () => tab.load(1)),
      );
    },
    manyCells(2 * cells),
  );
  return [...history, snapshots];
}
