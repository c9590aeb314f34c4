import type { Hits } from '../../log/hits.ts';
import { LONGEST_SILENCE, type TimeScale } from '../../log/time-scale.ts';
import { findEvents } from '../../query/event-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { failedRows } from '../../state/failed-rows.ts';
import { type Histogram, histogramOf, type Series } from './histogram.ts';

const seriesOf = cached(
  (_, { segment, rows }: Hits, failed: Uint16Array): Series =>
    (visit) => {
      const isFailed = new Uint8Array(segment.length);
      for (const row of failed) isFailed[row] = 1;
      for (const row of rows)
        visit(segment.times[row] as number, isFailed[row] === 1, segment.seqs[row] as number);
    },
);

/** Extends the store's time scale backwards if a search of the server found older matches. */
function scaleOfHits(context: Context, all: readonly Hits[]): TimeScale {
  const { timeScale, store } = context;
  const [oldest] = all;
  const isHeld = !oldest || store.log.find(oldest.segment.firstSeq) !== undefined;
  return isHeld ? timeScale : { ...timeScale, from: timeScale.from - LONGEST_SILENCE };
}

export interface HistogramQuestion {
  q: string;
  /** Covers all that is loaded, whatever moment is shown. */
  isWhole?: boolean;
}

export function histogram(context: Context, question: HistogramQuestion): Histogram {
  const { items, isPartial } = findEvents(context, question, question.isWhole ? Infinity : context.at);
  const series = items.map((hits) => seriesOf(context, hits, failedRows(context, hits.segment)));
  return histogramOf(context, { items: series, isPartial }, scaleOfHits(context, items));
}
